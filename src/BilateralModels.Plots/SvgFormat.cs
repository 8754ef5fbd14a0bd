using System.Xml.Linq;
using OxyPlot;

namespace BilateralModels.Plots;

/// <summary>Renders a model as SVG that scales with its page and has a name for screen readers.</summary>
internal static class SvgFormat
{
    public static string Write(PlotModel model, int width, int height)
    {
        var exporter = new SvgExporter { Width = width, Height = height, IsDocument = true, TextMeasurer = new TextRuler() };
        XElement svg = XElement.Parse(exporter.ExportToString(model));

        // OxyPlot draws its own failures into the picture instead of throwing them.
        if (model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"The plot could not be drawn: {failure.Message}", failure);
        }

        svg.SetAttributeValue("viewBox", Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(svg.Name.Namespace + "title", model.Title));
        foreach (XAttribute font in svg.Descendants().Attributes("font-family"))
        {
            font.Value += ", Helvetica, sans-serif";
        }

        // Pictures on one page share their ids, so a clipping path is named for its shape, and equal names then do no harm.
        Dictionary<string, string> shapes = [];
        foreach (XElement clip in svg.Descendants(svg.Name.Namespace + "clipPath"))
        {
            string id = Invariant($"clip{shapes.Count}_{string.Join('_', clip.Elements().Attributes().Select(side => side.Value))}");
            shapes[$"url(#{clip.Attribute("id")!.Value})"] = $"url(#{id})";
            clip.Attribute("id")!.Value = id;
        }

        foreach (XAttribute clip in svg.Descendants().Attributes("clip-path"))
        {
            clip.Value = shapes[clip.Value];
        }

        // Word processors and some converters ignore dominant-baseline, so text is moved by its offset instead.
        foreach (XAttribute baseline in svg.Descendants().Attributes("dominant-baseline").ToArray())
        {
            baseline.Parent!.SetAttributeValue("dy", baseline.Value switch { "hanging" => "0.9em", "middle" => "0.35em", _ => "-0.25em" });
            baseline.Remove();
        }

        return svg.ToString().ReplaceLineEndings("\n") + "\n";
    }
}
