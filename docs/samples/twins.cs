// Asks whether identical twins are more alike than fraternal ones, crudely and then at a given age. The data are synthetic.
// Run: dotnet run docs/samples/twins.cs
#:project ../../src/BilateralModels/BilateralModels.csproj
#:property PublishAot=false

using BilateralModels.Data;
using BilateralModels.Models;
using BilateralModels.Regression;

string folder = (string)AppContext.GetData("EntryPointFileDirectoryPath")!;
BilateralData twins = BilateralData.FromOrgans(Table.Read(Path.Combine(folder, "data", "twin-pairs.csv")), subject: "id", response: "y");
Console.WriteLine(TwinResemblance.Of(twins, zygosity: "zygosity"));
Console.WriteLine();

RegressionFit fit = new BilateralRegression("age + sex") { Model = new GaussianCopulaModel(), DependenceFormula = "zygosity + age" }.Fit(
    twins);
Console.WriteLine(fit);
Console.WriteLine();
Console.WriteLine(fit.TestDependence("zygosity"));
