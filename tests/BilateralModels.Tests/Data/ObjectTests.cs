using System.Data;
using System.Text;
using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class ObjectTests
{
    private interface IPatient
    {
        string Id { get; }
    }

    private interface IEye : IPatient
    {
        double Iop { get; }
    }

    [Fact]
    public async Task A_request_is_read_without_a_synchronous_call()
    {
        byte[] file = Encoding.UTF8.GetBytes("id,x\n" + string.Concat(Enumerable.Range(0, 20_000).Select(i => $"{i},5\n")));
        Content(await Table.ReadAsync(new RequestBody(file))).Should().Equal(Content(Bytes(file)));
        await FluentActions.Awaiting(() => Table.ReadAsync(new RequestBody(file), null, new(canceled: true)))
            .Should().ThrowAsync<OperationCanceledException>();
    }

    [Fact]
    public async Task Rows_may_arrive_asynchronously()
    {
        Eye[] eyes = [new("A", 15), new("B", 16.5)];
        Content(await Table.FromAsync(eyes.ToAsyncEnumerable())).Should().Equal("Id=A|B", "Iop=15|16.5");
        await FluentActions.Awaiting(() => Table.FromAsync(eyes.ToAsyncEnumerable(), new(canceled: true)))
            .Should().ThrowAsync<OperationCanceledException>();
    }

    [Fact]
    public void An_interface_has_the_properties_that_it_inherits() =>
        Content(Table.From<IEye>([new Eye("A", 15)])).Should().Equal("Iop=15", "Id=A");

    [Fact]
    public void A_member_that_no_column_can_hold_is_named_with_its_type()
    {
        Table table = Table.From([new { Age = 5, Readings = new List<double> { 1 } }]).Where(_ => true);
        Refuses(() => table.Numbers("readings"), "*'Readings'*type List<Double>*convert*");
        Refuses(() => Table.From([new { Eye = new Eye("A", 1) }]), "*'Eye' of type Eye*");
        Refuses(() => new Table().With<object>("x", [1, new Eye("A", 1)]), "Column 'x' is of type Eye*");
    }

    [Fact]
    public void Padded_ids_from_a_query_give_no_warning_but_a_covariate_does()
    {
        using var query = new DataTable { Columns = { "id", "dose", { "y", typeof(int) } } };
        query.Rows.Add("007", "1.5", 0);
        query.Rows.Add("007", "1.5", 1);
        query.Rows.Add("010", "2.5", 1);
        Table table = Table.From(query);

        BilateralData.FromOrgans(table.Where(row => row.Text("id") != "001"), "id", "y").Warnings.Should().BeEmpty();
        table.Join(Csv("id,age\n007,60\n010,70\n"), "id").Find("age").Guesses.Should().BeEmpty();
        SuspectValues.InCovariates(table, ["dose"]).Single().Code.Should().Be("text-as-numbers");
    }

    private sealed record Eye(string Id, double Iop) : IEye;

    // As ASP.NET Core's: it has no length, gives a little at a time, and forbids synchronous reads.
    private sealed class RequestBody(byte[] content) : MemoryStream(content)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) => throw new InvalidOperationException("Synchronous read.");

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            await Task.Yield();
            cancellationToken.ThrowIfCancellationRequested();
            byte[] some = new byte[Math.Min(buffer.Length, 30_000)];
            int length = base.Read(some, 0, some.Length);
            some.AsSpan(0, length).CopyTo(buffer.Span);
            return length;
        }
    }
}
