using System.Diagnostics;
using System.Reflection;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RainCast.Cli;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment;

public sealed class DeployFileTests : Scratch
{
    [Theory, InlineData("deploy/Dockerfile"), InlineData(".devcontainer/Dockerfile")]
    public void A_Dockerfile_has_no_fault_of_syntax_and_pins_amd64(string name)
    {
        var path = Paths.InRepository(name);
        var validate = "JSON.stringify(require('dockerfile-utils').validate(require('fs').readFileSync(process.argv[1], 'utf8')))";
        Assert.Equal("[]", Tool.Node("-p", validate, path).Trim());
        var baseImages = File.ReadLines(path).Where(line => Regex.IsMatch(line, "^FROM .*:")).ToList();
        Assert.NotEmpty(baseImages);
        Assert.All(baseImages, line => Assert.StartsWith("FROM --platform=linux/amd64 ", line));
    }

    [Fact]
    public void The_dev_container_builds_from_the_SDK_that_the_project_asks_for()
    {
        var container = JsonNode.Parse(File.ReadAllText(Paths.InRepository(".devcontainer/devcontainer.json")));
        var dockerfile = File.ReadAllText(Paths.InRepository($".devcontainer/{container["build"]["dockerfile"]}"));
        var sdk = Version.Parse((string)JsonNode.Parse(File.ReadAllText(Paths.InRepository("global.json")))["sdk"]["version"]);
        Assert.Contains($"dotnet/sdk:{sdk.ToString(2)}", dockerfile);
    }

    [Fact]
    public void Compose_builds_one_amd64_image_for_both_workers()
    {
        var services = ComposeServices();
        Assert.Single(services.AsObject(), service => service.Value["build"] is not null);
        Assert.Equal((string)services["worker"]["image"], (string)services["retrainer"]["image"]);
        Assert.All(["worker", "retrainer"], name => Assert.Equal("linux/amd64", (string)services[name]["platform"]));
    }

    [Fact]
    public void The_Compose_file_gives_both_workers_real_commands_and_settings()
    {
        var services = ComposeServices();
        Assert.All(["worker", "retrainer"], name =>
        {
            Assert.Empty(CommandLine.Build().Parse([.. services[name]["command"].AsArray().Select(arg => (string)arg)]).Errors);
            Assert.All(services[name]["environment"].AsObject(), variable =>
                Assert.Contains(variable.Key["RAINCAST_".Length..].Replace("__", ":"), Settings.Keys)
            );
        });
        Assert.EndsWith(
            "/devstoreaccount1/raincast",
            new RainCast.Storage.StoreOptions { Store = (string)services["worker"]["environment"]["RAINCAST_Store"] }
                .Open()
                .Location
        );
    }

    [Fact]
    public void The_Bicep_file_compiles_without_warnings_and_deletes_nothing_that_is_needed()
    {
        var bicep = PathOf("bicep");
        File.Copy(
            GetType().Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == "Bicep").Value,
            bicep
        );
        Tool.Run("chmod", "+x", bicep);
        var built = Tool.Try(
                new ProcessStartInfo(bicep, ["build", "--stdout", "--no-restore", Paths.InRepository("deploy/storage.bicep")])
                {
                    Environment =
                    {
                        ["DOTNET_BUNDLE_EXTRACT_BASE_DIR"] = PathOf("bundle"),
                        ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1",
                    },
                }
            )
            .Succeeded();
        Assert.Equal("", built.Errors);
        var rules = JsonNode
            .Parse(built.Output)["resources"]
            .AsArray()
            .Select(resource => resource["properties"]?["policy"]?["rules"])
            .Single(found => found is not null)
            .AsArray();
        var deleting = Assert.Single(rules, rule => rule["definition"]["actions"]["baseBlob"]?["delete"] is not null);
        Assert.All(deleting["definition"]["filters"]["prefixMatch"].AsArray(), prefix =>
            Assert.Matches("deliveries/log/|discarded/|refused/", (string)prefix)
        );
    }

    [Fact]
    public async Task The_broker_is_reached_over_TLS_only_if_its_certificate_is_trusted_and_its_queues_are_quorum_queues()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=RainCast test broker", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var (port, trusted) = (Tool.FreePort(), Directory.CreateDirectory(PathOf("ca")).FullName);
        var (certificateFile, keyFile) = (
            Write("ca/ca.crt", certificate.ExportCertificatePem()),
            Write("key.pem", key.ExportPkcs8PrivateKeyPem())
        );
        using var rabbit = new RabbitServer(
            $"listeners.ssl.1 = 127.0.0.1:{port}\\nssl_options.certfile = {certificateFile}\\nssl_options.keyfile = {keyFile}"
        );
        var broker = new UriBuilder(rabbit.NewVirtualHost())
        {
            Scheme = "amqps",
            Host = "localhost",
            Port = port,
        }.Uri;
        string[] worker = [Paths.Executable, "worker", "--store", StorePath, "--broker", broker.AbsoluteUri];

        using var doubting = new ChildProcess("dotnet", worker);
        using var trusting = new ChildProcess("dotnet", worker, [new("SSL_CERT_DIR", $"/etc/ssl/certs:{trusted}")]);
        await Task.WhenAll(trusting.LoggedAsync("Bus started"), doubting.LoggedAsync("Connection Failed"));
        Assert.DoesNotContain("Bus started", doubting.Log());
        var doctor = await Cli("doctor", "--store", StorePath, "--broker", broker.AbsoluteUri);
        Assert.Equal(1, doctor.ExitCode);
        Assert.Matches("failed +broker .*certificate", doctor.Output);
        Assert.Equal(
            Enumerable.Repeat("quorum", 6),
            rabbit.Control("list_queues", "-s", "-p", broker.AbsolutePath[1..], "type").Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [Fact]
    public async Task Doctor_warns_of_what_a_new_installation_lacks_and_fails_on_a_broken_champion()
    {
        Assert.Matches(@"(?s)ok +store.*warning +champion.*raincast train --promote", (await InStore("doctor")).Output);
        await Store.DeleteAsync($"models/{await SmallModel.Trained.PromoteInAsync(Store)}/weights.safetensors", Cancel);
        var doctor = await Cli("doctor", "--store", StorePath);
        Assert.Equal(1, doctor.ExitCode);
        Assert.Matches(@"failed +champion .*weights.*\s+Run: raincast models rollback", doctor.Output);
    }

    private static JsonNode ComposeServices()
    {
        var parse = "JSON.stringify(require('yaml').parse(require('fs').readFileSync(process.argv[1], 'utf8'), { merge: true }))";
        return JsonNode.Parse(Tool.Node("-p", parse, Paths.InRepository("deploy/compose.yaml")))["services"];
    }
}
