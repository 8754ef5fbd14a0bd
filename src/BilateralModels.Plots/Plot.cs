using System.Text;
using System.Xml.Linq;
using OxyPlot;

namespace BilateralModels.Plots;

/// <summary>A picture of a result, made by one of the static methods. It is immutable and safe to share between threads.</summary>
public sealed partial class Plot
{
    // OxyPlot's models are mutable and change as they are drawn, so every use gets a new one.
    private readonly Func<PlotModel> draw;

    internal Plot(Func<PlotModel> draw, IEnumerable<string> warnings, int width = 680, int height = 420)
    {
        Warnings = [.. warnings.Distinct()];
        Width = width;
        Height = height;
        this.draw = Warnings.Count == 0 ? draw : Restyled(draw, model => model.Subtitle = $"{model.Subtitle}\n{Caution}".TrimStart());
    }

    private Plot(Plot original, Func<PlotModel> draw, int width, int height)
    {
        this.draw = draw;
        Warnings = original.Warnings;
        Width = width;
        Height = height;
    }

    /// <summary>The width in pixels.</summary>
    public int Width { get; }

    /// <summary>The height in pixels.</summary>
    public int Height { get; }

    /// <summary>The warnings of the result that is shown. The picture says when there are any.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private string Caution => $"This result has {Warnings.Count} warning{(Warnings.Count == 1 ? "" : "s")}: see Warnings.";

    /// <summary>
    /// The same plot without the line that says that it has <see cref="Warnings"/>, for a figure whose caption covers them.
    /// </summary>
    public Plot WithoutWarningLine() => WithStyle(model =>
        model.Subtitle = model.Subtitle?.Replace(Caution, "", StringComparison.Ordinal).TrimEnd() is [_, ..] rest ? rest : null);

    /// <summary>The same plot with another title, which is shown as it is written.</summary>
    public Plot WithTitle(string title)
    {
        ArgumentNullException.ThrowIfNull(title);
        return WithStyle(model => model.Title = Theme.Literal(title));
    }

    /// <summary>The same plot at another size, in pixels.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A side is under 150 pixels, which leaves no room inside the axes.</exception>
    public Plot WithSize(int width, int height)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 150);
        ArgumentOutOfRangeException.ThrowIfLessThan(height, 150);
        return new(this, draw, width, height);
    }

    /// <summary>The same plot with changes to its OxyPlot model.</summary>
    /// <param name="restyle">Makes the changes. It is called on a new model each time that the plot is drawn.</param>
    public Plot WithStyle(Action<PlotModel> restyle)
    {
        ArgumentNullException.ThrowIfNull(restyle);
        return new(this, Restyled(draw, restyle), Width, Height);
    }

    /// <summary>A new OxyPlot model, for any of OxyPlot's views and exporters.</summary>
    public PlotModel ToPlotModel() => draw();

    /// <summary>A self-contained SVG picture on a white ground, so that it reads on a dark page too.</summary>
    public string ToSvg() => SvgFormat.Write(ToPlotModel(), Width, Height);

    /// <summary>Writes the picture to an SVG file, replacing any that is there.</summary>
    /// <exception cref="ArgumentException">The path does not end in <c>.svg</c>.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        File.WriteAllText(path, path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) ? ToSvg() : throw new ArgumentException(
            $"Plots are saved as SVG, but '{path}' does not end in .svg. For another format give ToPlotModel() to an OxyPlot exporter.",
            nameof(path)));
    }

    /// <summary>The picture and its warnings, which LINQPad's <c>Dump()</c> shows.</summary>
    public object ToDump() => new XElement(
        "LINQPad.HTML",
        new XElement(
            "div",
            new XElement(
                "img",
                new XAttribute("alt", draw().Title ?? ""),
                new XAttribute("style", "max-width:100%"),
                new XAttribute("src", "data:image/svg+xml;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(ToSvg())))),
            Warnings.Select(warning => new XElement(
                "p", new XAttribute("style", Theme.WarningStyle), new XElement("strong", "Warning:"), " " + Theme.Printable(warning)))));

    /// <summary>The title and the size.</summary>
    public override string ToString() => Invariant($"Plot: {draw().Title} ({Width} x {Height})");

    private static Func<PlotModel> Restyled(Func<PlotModel> draw, Action<PlotModel> restyle) => () =>
    {
        PlotModel model = draw();
        restyle(model);
        return model;
    };
}
