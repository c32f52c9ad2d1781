namespace RainCast.Tests.Alerting.Histories;

/// <summary>Rain of one strength at neighbouring stations, in the same members throughout, in a step every 6 h.</summary>
/// <param name="EndHour">Of its first step.</param>
/// <param name="Place">Of its first station.</param>
internal sealed record RainCell(int EndHour, int Windows, int Place, int Places, float Mm, int WetMembers, int FirstMember)
{
    public int LastHour => EndHour + 6 * (Windows - 1);

    public bool Covers(char station, int endHour) =>
        endHour >= EndHour && endHour <= LastHour && endHour % 6 == 0 && station - 'a' >= Place && station - 'a' < Place + Places;

    public bool Wets(int member) => member >= FirstMember && member < FirstMember + WetMembers;

    public override string ToString() =>
        $"{Mm} mm to hours {EndHour}-{LastHour} at {(char)('a' + Place)}+{Places - 1} in {WetMembers} members from {FirstMember}";
}
