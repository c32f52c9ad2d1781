using System.Diagnostics;
using System.IO.Compression;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

/// <summary>On small made-up stores in the real set's layout, written by xarray and zarr.</summary>
public sealed class EuppbenchTests(EuppbenchTests.Stores stores) : Scratch, IClassFixture<EuppbenchTests.Stores>
{
    [Theory, InlineData(false), InlineData(true)]
    public async Task Every_value_lands_at_its_station_run_lead_and_member(bool zipped)
    {
        await InStore("import", "euppbench", zipped ? stores.Zip : stores.Unpacked, "--leads", "24,72", "--predictors", "t2m,z500");
        var runs = await RunsAsync();
        Assert.Equal(["tp", "2t", "z500"], runs[0].Variables);
        Assert.Equal(["Zürs 11101", "Zürs 11105", "Zürs 235"], runs[0].Stations.Select(station => station.Name));

        var oldest = runs[0];
        Assert.Equal(new DateTime(1997, 1, 2), oldest.RunTime);
        Assert.Equal(3 + 0.7 + 0.01 + 0.0035, oldest.Windows[1].At(0, 2)[7], 1e-5);
        Assert.Equal(201 + 0.7 + 0.01 + 0.0005, oldest.Windows[0].At(2, 1)[7], 1e-4);
        Assert.Equal(1 + 0.01 + 0.0005, oldest.Windows[0].ObservedMm[1], 1e-5);

        // This date also has reforecasts, which must not mix with the forecast's members.
        var forecast = runs.Single(run => run.RunTime == new DateTime(2018, 1, 2)).Windows[0];
        Assert.Equal(Enumerable.Range(0, 51).Select(member => 1 + member / 10f + 0.0011f), forecast.At(0, 0).ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-5
        );
        Assert.True(float.IsNaN(forecast.ObservedMm[0]));
    }

    [Fact]
    public async Task The_open_data_set_has_only_what_open_data_serves()
    {
        await InStore("import", "euppbench", stores.Zip, "--leads", "24", "--kind", "forecasts", "--predictors", "open-data");
        var variables = (await RunsAsync())[0].Variables;
        Assert.Contains("t850", variables);
        Assert.Empty(variables.Intersect(["cp", "cin", "vis", "sshf", "slhf", "cape"]));
    }

    [Fact]
    public async Task Faults_name_their_store_and_import_nothing()
    {
        ZipFile.ExtractToDirectory(stores.Zip, PathOf("data"));
        const string Dutch = "stations_ensemble_forecasts_pressure_500_netherlands.zarr";
        var metadata = PathOf($"data/EUPPBench/{Dutch}/.zmetadata");
        Task<Outcome> Import(string path, params string[] flags) =>
            Cli(["import", "euppbench", path, "--store", StorePath, "--leads", "24", "--kind", "forecasts", .. flags]);
        File.WriteAllText(metadata, File.ReadAllText(metadata).Replace("\"number\",", ""));
        (await Import(PathOf("data"))).Refused(Dutch, "malformed");

        File.WriteAllBytes(
            PathOf("data/EUPPBench/stations_ensemble_forecasts_surface_postprocessed_austria.zarr/tp6/1.0.0.0.0"),
            [2, 1, 33]
        );
        (await Import(PathOf("data"))).Refused("postprocessed_austria.zarr", "damaged");
        (await Import(Write("cut.zip", File.ReadAllBytes(stores.Zip)[..5000]))).Refused("cut.zip");
        (await Import(stores.Zip, "--predictors", "snow")).Refused("no predictor 'snow'");
        Assert.Empty(await Store.ListAsync("", Cancel));
    }

    [Fact]
    public void One_command_makes_the_papers_table()
    {
        var table = Tool.Try(
                new ProcessStartInfo(Paths.InRepository("scripts/paper-table.sh"), [stores.Zip, Folder, "--epochs", "1"])
                {
                    Environment =
                    {
                        ["RAINCAST"] = $"dotnet {Paths.Executable}",
                        ["LEADS"] = "24",
                        ["HEADS"] = "gpd-learned",
                    },
                }
            )
            .Succeeded()
            .Output;
        Assert.Matches(@"\| forecasts \| 24 \| gpd-learned \| \d\.\d{3} \|", table);
        Assert.Matches(@"\| reforecasts \| 24 \| raw \| 0\.2\d\d \|", table);
    }

    private async Task<List<EnsembleRun>> RunsAsync() =>
        await new RunArchive(Store).ReadAsync(new ArchiveSeries("ifs-ens", 6), null, null, Cancel).ToListAsync(Cancel);

    public sealed class Stores : Scratch
    {
        public Stores()
        {
            Tool.Run(Tool.Python, Paths.InTests("Intake/make_euppbench.py"), Unpacked);
            ZipFile.CreateFromDirectory(Unpacked, Zip, CompressionLevel.Fastest, includeBaseDirectory: true);
        }

        public string Unpacked => PathOf("EUPPBench");

        public string Zip => PathOf("EUPPBench-stations.zip");
    }
}
