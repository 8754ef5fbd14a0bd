using OxyPlot;
using OxyPlot.Annotations;

namespace BilateralModels.Plots;

/// <summary>Text that is placed once the axes are laid out. It may lie outside them, and there may be any amount of it.</summary>
internal sealed class Lettering(Action<IRenderContext, PlotModel> write) : Annotation
{
    public override OxyRect GetClippingRect() => OxyRect.Everything;

    public override void Render(IRenderContext rc) => write(rc, PlotModel);
}
