namespace RainCast.Warnings.Wording;

/// <param name="local">Writes a time with its zone. Without it, times are UTC.</param>
internal sealed class TimeText(Func<DateTimeOffset, string>? local, bool showsYear)
{
    public string At(DateTimeOffset time) => local?.Invoke(time) ?? $"{Utc(time)} UTC";

    public string Between(DateTimeOffset start, DateTimeOffset end) => $"{local?.Invoke(start) ?? Utc(start)} to {At(end)}";

    private string Utc(DateTimeOffset time) =>
        showsYear ? $"{time.UtcDateTime:ddd d MMM yyyy HH:mm}" : $"{time.UtcDateTime:ddd d MMM HH:mm}";
}
