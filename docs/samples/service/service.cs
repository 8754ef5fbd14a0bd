// Fits once and saves the model. Then serves predictions from that file alone, to this computer only.
// Fit:   dotnet run docs/samples/service/service.cs -- fit docs/samples/data/blindness.csv model.json
// Serve: dotnet run docs/samples/service/service.cs -- serve model.json 5080
// Ask:   curl "http://127.0.0.1:5080/predict?age=67"
#:sdk Microsoft.NET.Sdk.Web
#:project ../../../src/BilateralModels/BilateralModels.csproj
#:property PublishAot=false

using System.Globalization;
using System.Net;
using BilateralModels;
using BilateralModels.Data;
using BilateralModels.Regression;

switch (args)
{
    case ["fit", var source, var target]:
        BilateralData data = BilateralData.FromCounts(Table.Read(source), none: "none", one: "one", both: "both");
        new BilateralRegression("age").Fit(data).Save(target);
        Console.WriteLine(SavedModel.Load(target));
        return 0;
    case ["serve", var path, var port]:
        // One loaded model serves every request, on any thread.
        SavedModel model = SavedModel.Load(path);
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.ConfigureKestrel(server => server.Listen(IPAddress.Loopback, int.Parse(port, CultureInfo.InvariantCulture)));
        WebApplication app = builder.Build();
        app.MapGet("/predict", (double age) => Predict(model, age));
        app.Run();
        return 0;
    default:
        Console.Error.WriteLine("Give either: fit DATA.csv MODEL.json, or: serve MODEL.json PORT");
        return 1;
}

static IResult Predict(SavedModel model, double age)
{
    try
    {
        // The JSON has every chance with its limits, and the fit's warnings.
        return Results.Text(model.Predict(new Table().With("age", [age])).ToJson(), "application/json");
    }
    catch (BilateralDataException refusal)
    {
        return Results.Text(refusal.Message, statusCode: StatusCodes.Status400BadRequest);
    }
}
