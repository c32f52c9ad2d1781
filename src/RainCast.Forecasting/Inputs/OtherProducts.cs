using System.Text.RegularExpressions;

namespace RainCast.Forecasting.Inputs;

/// <summary>Knows by their names the files that share a topic with the ensemble's, so that they are never downloaded.</summary>
internal static partial class OtherProducts
{
    /// <summary>False where the name does not tell: dissemination files have no extension.</summary>
    public static bool Includes(string location, IReadOnlyList<string> variables)
    {
        var name = Path.GetFileName(location.Split('?')[0]);
        if (OtherFormat().IsMatch(name))
            return true;
        if (OpenDataName().Match(name) is not { Success: true, Groups: var parts })
            return false;
        if (parts["product"].Value is not ("enfo-ef" or "enfo-pf" or "enfo-cf" or "oper-fc" or "scda-fc"))
            return true;
        return parts["levels"].Value == "pl" && !variables.Any(variable => OnPressureLevel().IsMatch(variable));
    }

    [GeneratedRegex(@"(?i)\.(bufr4?|json|geojson|xml|html?|txt|csv|md|log|pdf|png|jpe?g|gif|tiff?|md5|sha[0-9]+)$")]
    private static partial Regex OtherFormat();

    [GeneratedRegex(@"^[0-9]{14}-[0-9]+[a-z]-(?<product>[a-z]+-[a-z]+)(-(?<levels>[a-z]+))?\.")]
    private static partial Regex OpenDataName();

    [GeneratedRegex("^[a-z]{1,2}[0-9]{2,4}$")]
    private static partial Regex OnPressureLevel();
}
