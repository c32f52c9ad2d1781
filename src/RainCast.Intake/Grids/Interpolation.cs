namespace RainCast.Intake.Grids;

public enum Interpolation
{
    Bilinear,
    Nearest,
}
