using System.Buffers.Binary;

namespace BilateralModels.Data;

/// <summary>Numbers the distinct cells of a column in order of first appearance, without making a string of any.</summary>
internal sealed class LabelSet(byte[] bytes)
{
    // 2^64 over the golden ratio, which spreads neighbouring keys over the top bits.
    private const ulong Spread = 0x9E3779B97F4A7C15;

    private Entry[] entries = new Entry[4];

    // A slot is 1 more than the index of an entry, so that 0 is a free one.
    private int[] slots = new int[32];
    private int shift = 64 - 5;

    public int Count { get; private set; }

    public CellRange this[int code] => entries[code].Cell;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CodeOf(CellRange cell)
    {
        ulong key = KeyOf(cell);
        int slot = (int)((key * Spread) >> shift);
        for (; slots[slot] - 1 is >= 0 and var code; slot = (slot + 1) & (slots.Length - 1))
        {
            ref Entry entry = ref entries[code];
            if (entry.Key == key && Math.Abs(entry.SignedLength) == cell.Length
                && (cell.Length <= sizeof(ulong) || Bytes(entry.Cell).SequenceEqual(Bytes(cell))))
            {
                return code;
            }
        }

        return Add(key, cell, slot);
    }

    private ReadOnlySpan<byte> Bytes(CellRange cell) => bytes.AsSpan(cell.Start, cell.Length);

    // A cell of up to eight bytes is its own key.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong KeyOf(CellRange cell)
    {
        ulong key = 0;
        int at = cell.Start;
        int end = at + cell.Length;
        for (; end - at > sizeof(ulong); at += sizeof(ulong))
        {
            key = ulong.RotateLeft((key ^ BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(at))) * Spread, 32);
        }

        if (at <= bytes.Length - sizeof(ulong))
        {
            return key ^ (BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(at)) & (ulong.MaxValue >> (64 - 8 * (end - at))));
        }

        for (int i = at; i < end; i++)
        {
            key ^= (ulong)bytes[i] << (8 * (i - at));
        }

        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Add(ulong key, CellRange cell, int slot)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, 2 * Count);
        }

        entries[Count] = new(key, cell.Start, (cell.Quoting & Quoting.Escaped) != 0 ? -cell.Length : cell.Length);
        slots[slot] = ++Count;
        if (2 * Count > slots.Length)
        {
            slots = new int[2 * slots.Length];
            shift = shift - 1;
            for (int code = 0; code < Count; code++)
            {
                for (slot = (int)((entries[code].Key * Spread) >> shift); slots[slot] != 0;)
                {
                    slot = (slot + 1) & (slots.Length - 1);
                }

                slots[slot] = code + 1;
            }
        }

        return Count - 1;
    }

    // The sign marks an escaped cell, which keeps an entry to 16 bytes. A column of ids has a great many.
    private readonly record struct Entry(ulong Key, int Start, int SignedLength)
    {
        public CellRange Cell => new(Start, Math.Abs(SignedLength), SignedLength < 0 ? Quoting.Escaped : Quoting.None);
    }
}
