using System.Net;
using RainCast.Alerting;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Email;
using RainCast.Alerting.Subscriptions;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class EmailTests : Towns
{
    private static readonly string[] Duty = ["--preset", "dwd", "--email", "duty@example.org"];

    [Theory, InlineData(MailSecurity.Starttls), InlineData(MailSecurity.Implicit)]
    public async Task An_incident_is_one_thread_in_local_time(MailSecurity security)
    {
        await using var server = new MailServer(Folder, security);
        (await Subscribe("town", [.. Duty, "--name", "Main valley", "--time-zone", "Asia/Kathmandu"])).Succeeded();
        // Late in a cycle this run is stale, which would send a notice too.
        await Cycle(-12, [new("A", 30, 22)], [.. server.Flags(), "--set", "Api:StaleAfter=1.00:00:00"]);
        await Cycle(-6, [new("A", 30, 70), new("B", 30, 38), new("C", 36, 22)], server.Flags());
        await Cycle(0, [], server.Flags());

        var mails = server.Received.Select(mail => mail.Message).ToList();
        Assert.Equal(["[YELLOW", "[RED", "[ALL CLEAR"], mails.Select(mail => mail.Subject.Split(']')[0]));
        Assert.Single(mails.DistinctBy(mail => mail.Subject.Split(']')[1]));
        Assert.Equal([null, mails[0].MessageId, mails[1].MessageId], mails.Select(mail => mail.InReplyTo));
        Assert.Equal([mails[0].MessageId, mails[1].MessageId], mails[2].References);
        foreach (var body in new[] { mails[1].TextBody, mails[1].HtmlBody })
        {
            Assert.Contains($"{Hour(30).AddMinutes(345):ddd d MMM HH:mm} UTC+05:45", body);
            Assert.DoesNotMatch(@"\d\d:00|UTC[^+]", body[..body.IndexOf("Times are for", StringComparison.Ordinal)]);
            Assert.Matches("(?s)not calibrated.*has changed.*New at Town B, Town C.*Town A: red.*Town B: orange.*Town C: yellow", body);
        }

        Assert.DoesNotContain("RED", mails[2].TextBody);
        Directory.CreateDirectory(Paths.InRepository("artifacts/screenshots"));
        await File.WriteAllTextAsync(Paths.InRepository($"artifacts/screenshots/mail-{security}.html"), mails[1].HtmlBody, Cancel);
    }

    [Fact]
    public void Each_time_has_its_own_offset_when_the_clocks_change()
    {
        var clock = new LocalClock("Europe/Berlin", showsYear: false);
        var midnight = new DateTimeOffset(2026, 10, 25, 0, 0, 0, TimeSpan.Zero);
        Assert.Equal(("Sun 25 Oct 02:00 CEST", "Sun 25 Oct 02:00 CET"), (clock.Write(midnight), clock.Write(midnight.AddHours(1))));
    }

    [Fact]
    public async Task Fallen_rain_is_told_and_users_text_stays_text()
    {
        const string Name = "<b>Süd</b> =?utf-8?q?=0D=0ABcc:?=";
        await using var server = new MailServer(Folder);
        Write("towns.csv", "id,name,lat,lon\nA,<script>A</script>,50,5\n");
        await Subscribe("town", "--rule", "window=48,mm=80,p=0.3,level=red", "--email", "duty@example.org", "--name", Name);
        await Gauge("A", 30, [-6, 0]);
        await Cycle(0, [new("A", 12, 30)], server.Flags());

        var mail = Assert.Single(server.Received).Message;
        Assert.Contains("<b>Süd</b> = ?utf-8?q?=0D=0ABcc:?=", mail.Subject);
        Assert.Matches("RED: A <script>A</script>.*60 mm has fallen, by the gauge", mail.TextBody);
        Assert.DoesNotMatch("<script|<b>S", mail.HtmlBody);
        Assert.Contains("&lt;script&gt;A", mail.HtmlBody);
    }

    [Fact]
    public async Task A_case_study_sends_no_mail()
    {
        await using var server = new MailServer(Folder);
        await Subscribe("town", Duty);
        await Cycle(-120, [new("A", -90, 70)], server.Flags());
        Assert.True(Assert.Single(await Alerts("town")).CaseStudy);
        Assert.Empty(await LogAsync());
    }

    [Theory]
    [InlineData(MailSecurity.None, "127.0.0.1", "Email:User=rain", "STARTTLS")]
    [InlineData(MailSecurity.Starttls, "127.0.0.2", "Email:User=rain", "no TLS")]
    [InlineData(MailSecurity.Starttls, "127.0.0.1", "Email:CaFile=", "no TLS")]
    [InlineData(MailSecurity.Implicit, "127.0.0.1", "Email:CaFile=OTHER", "no TLS")]
    public async Task Nothing_is_sent_without_trusted_TLS(MailSecurity security, string certifiedFor, string setting, string cause)
    {
        await using var other = new MailServer(Folder);
        var otherCa = Assert.Single(Directory.GetFiles(Folder, "*.pem"));
        await using var server = new MailServer(Folder, security, certifiedFor);
        await Subscribe("town", Duty);
        var flags = server.Flags(setting.Replace("OTHER", otherCa));
        var outcome = await Cli(["subscriptions", "test", "town", "--store", StorePath, .. flags]);
        Assert.Contains(cause, outcome.Output);
        Assert.Equal((1, 0, 0), (outcome.ExitCode, server.SignIns, server.Received.Count));
    }

    [Fact]
    public async Task After_an_outage_only_what_still_holds_is_sent_and_no_password_is_logged()
    {
        await using var server = new MailServer(Folder);
        await Subscribe("town", Duty);
        await Cycle(-6, [new("A", 30, 22)]);
        await using (var refused = await Worker(server.Flags("Email:Password=hush-wrong")))
        {
            await refused.LoggedAsync("refused Email:User and Email:Password");
            Assert.DoesNotContain("hush", refused.Log() + (await InStore("subscriptions", "deliveries", "town", "--json")).Output);
        }

        await Cycle(0, [new("A", 30, 70)]);
        await using var worker = await Worker(server.Flags());
        await StatesAsync(DeliveryState.Delivered, DeliveryState.Superseded);
        Assert.StartsWith("[RED]", Assert.Single(server.Received).Message.Subject);
    }

    [Fact]
    public async Task A_refused_recipient_neither_costs_nor_repeats_the_others_mail()
    {
        await using var server = new MailServer(Folder);
        server.Accepts = address => address != "b@example.org";
        await Subscribe("town", "--preset", "dwd", "--email", "a@example.org,b@example.org,c@duty.example.net,A@example.org");
        await Cycle(0, [new("A", 30, 70)]);
        await using var worker = await Worker(server.Flags("Email:MaxConnections=1"));
        await Until(async () => (await LogAsync())[0].Tries >= 2);
        Assert.Matches("email .*2 of 3.*b@example.org: SMTP 550", (await InStore("subscriptions", "deliveries", "town")).Output);

        server.Accepts = _ => true;
        await StatesAsync(DeliveryState.Delivered);
        Assert.Equal(["a@example.org", "b@example.org", "c@duty.example.net"], server.Received.Select(mail => mail.Recipient).Order());
        await InStore("subscriptions", "resend", "town", $"{(await LogAsync())[0].AlertId}");
        await server.ReceivedAsync(6);
    }

    [Fact]
    public async Task Only_a_new_recipient_is_sent_the_warning_that_stands()
    {
        await using var server = new MailServer(Folder);
        await Subscribe("town", Duty);
        await Cycle(0, [new("A", 30, 70)], server.Flags());
        await Subscribe("town", [.. Duty, "--email", "new@example.org", "--replace", .. server.Flags()]);
        Assert.Equal(["duty@example.org", "new@example.org"], server.Received.Select(mail => mail.Recipient));
    }

    [Fact]
    public async Task Many_subscriptions_share_a_few_connections()
    {
        const int Count = 60;
        await using var server = new MailServer(Folder);
        var gate = new TaskCompletionSource();
        server.Gate = gate.Task;
        var subscriptions = new SubscriptionStore(Store, new AlertOptions(), TimeProvider.System);
        foreach (var id in Enumerable.Range(0, Count).Select(number => $"s{number}"))
            await subscriptions.UpdateAsync(id, _ => new() { Id = id, Preset = "dwd", Email = new([$"{id}@example.org"]) }, Cancel);
        var cycle = Cycle(0, [new("A", 30, 70)], server.Flags("Email:Timeout=00:02:00"));
        await Until(async () => server.SignIns >= 4 && (await LogAsync("s9")) is [{ HoldsUntil: not null }]);
        Assert.Equal(4, server.SignIns);

        gate.SetResult();
        await cycle;
        Assert.Equal(Count, server.Received.DistinctBy(mail => mail.Recipient).Count());
        Assert.InRange(server.SignIns, 4, Count / 2);
    }

    [Theory]
    [InlineData("--email", "a@example.com", "Email:AllowedDomains")]
    [InlineData("--email", "a@notexample.org", "Email:AllowedDomains")]
    [InlineData("--email", "a@sub.example.org", "Email:AllowedDomains")]
    [InlineData("--email", "a%example.com@example.org", "no plain email address")]
    [InlineData("--email", "a@example.org\r\nBcc: b@example.org", "no plain email address")]
    [InlineData("--time-zone", "Europe/Frankfurt", "IANA")]
    public async Task A_bad_address_or_zone_is_refused(string flag, string value, string cause) =>
        (await Subscribe("town", [.. Duty, flag, value, "--set", "Email:AllowedDomains=example.org"])).Refused(cause);

    [Fact]
    public async Task A_domain_that_is_no_longer_allowed_gets_nothing()
    {
        await using var server = new MailServer(Folder);
        await Subscribe("town", [.. Duty, "--email", "old@example.com"]);
        await Cycle(0, [new("A", 30, 70)], server.Flags());
        Assert.Equal("duty@example.org", Assert.Single(server.Received).Recipient);
        Assert.Matches("failed.*old@example.com: not in", (await InStore("subscriptions", "deliveries", "town")).Output);
    }

    [Fact]
    public async Task Without_a_server_email_is_refused_once_that_is_known_and_shows_as_failing()
    {
        Assert.Contains("could not be checked", (await Subscribe("town", Duty)).Succeeded().Errors);
        Assert.Contains("left to the worker", (await InStore("subscriptions", "test", "town")).Errors);
        await using var worker = await Worker(KeyHolder.Flags);
        await worker.LoggedAsync("the worker has no mail server");
        await Until(async () => (await InStore("subscriptions", "list")).Output.Contains("BLIND: No email can be sent"));
        (await Subscribe("other", Duty)).Refused("no mail server");
        using var anna = new KeyHolder(worker);
        await anna.SendAsync("POST /v1/subscriptions", """{"preset":"dwd","email":{"to":["a@example.org"]}}""", HttpStatusCode.BadRequest);
    }

    [Fact]
    public async Task The_API_takes_email_and_shows_its_deliveries()
    {
        await using var server = new MailServer(Folder);
        await using var worker = await Worker([.. KeyHolder.Flags, .. server.Flags()]);
        using var anna = new KeyHolder(worker);
        const string Body = """{"id":"town","preset":"dwd","timeZone":"Europe/Berlin","email":{"to":["a@example.org"]}}""";
        await anna.SendAsync("POST /v1/subscriptions", Body.Replace(".org", ".com"), HttpStatusCode.BadRequest);
        await anna.SendAsync("POST /v1/subscriptions", Body, HttpStatusCode.Created);
        await anna.SendAsync("PUT /v1/subscriptions/town", await anna.SendAsync("GET /v1/subscriptions/town"));
        await anna.SendAsync("POST /v1/subscriptions/town/test", expected: HttpStatusCode.Accepted);
        await StatesAsync(DeliveryState.Delivered);
        Assert.Contains("\"channel\":\"email\"", await anna.SendAsync("GET /v1/subscriptions/town/deliveries"));
        Assert.StartsWith("[TEST]", Assert.Single(server.Received).Message.Subject);
    }

    private Task<List<WebhookDelivery>> LogAsync(string id = "town") =>
        new DeliveryLog(Store, TimeProvider.System).ListAsync(id, 10, Cancel);

    private Task StatesAsync(params DeliveryState[] newestFirst) =>
        Until(async () => (await LogAsync()).Select(delivery => delivery.State).SequenceEqual(newestFirst));
}
