using System.Xml.Linq;

namespace BilateralModels.Reporting;

/// <summary>Something that prints, exports and dumps as a <see cref="Report"/>.</summary>
public abstract class Result
{
    private protected Result()
    {
    }

    /// <summary>The report from which every format is made.</summary>
    public abstract Report ToReport();

    /// <inheritdoc cref="Report.ToText"/>
    public override string ToString() => ToReport().ToText();

    /// <inheritdoc cref="Report.ToMarkdown"/>
    public string ToMarkdown() => ToReport().ToMarkdown();

    /// <inheritdoc cref="Report.ToHtml"/>
    public string ToHtml() => ToReport().ToHtml();

    /// <inheritdoc cref="Report.ToCsv"/>
    public string ToCsv() => ToExport().ToCsv();

    /// <summary>
    /// CSV with one header row and nothing else, for another program to read. It has no place for warnings, so read those first.
    /// </summary>
    public string ToPlainCsv() => CsvFormat.Write(ToPlain());

    /// <inheritdoc cref="Report.ToJson"/>
    public string ToJson() => ToExport().ToJson();

    /// <summary>The formatted tables that LINQPad's <c>Dump()</c> shows.</summary>
    public object ToDump() => new XElement("LINQPad.HTML", HtmlFormat.Build(ToReport()));

    internal virtual PlainTable ToPlain() => PlainTable.Of(ToExport());

    /// <summary>The report for CSV and JSON. A result that prints only its first rows exports them all.</summary>
    private protected virtual Report ToExport() => ToReport();
}
