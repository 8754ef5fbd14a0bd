<Query Kind="Statements">
  <NuGetReference>BilateralModels</NuGetReference>
  <Namespace>BilateralModels.Bayes</Namespace>
  <Namespace>BilateralModels.Data</Namespace>
  <Namespace>BilateralModels.Regression</Namespace>
</Query>

// A made-up pilot study: patients with no, one and two affected eyes. The drug's arm has no events.
Table table = new Table().With("arm", ["control", "drug"]).With("none", [8, 14]).With("one", [2, 0]).With("both", [4, 0]);
BilateralData data = BilateralData.FromCounts(table, none: "none", one: "one", both: "both");

// Firth's penalty gives a finite odds ratio with profile limits.
new BilateralRegression("arm") { Penalty = Penalty.Firth }.Fit(data).Tabulate().Dump();

// A Bayesian fit gives the chance of any size of effect.
Posterior posterior = new BayesianRegression("arm").Sample(data, draws: 4000, seed: 1).Dump();
posterior.Ratios()["arm[drug]"].ChanceBelow(0.5).Dump("Chance that the drug at least halves the odds");
