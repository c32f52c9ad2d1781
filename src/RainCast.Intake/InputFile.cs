using RainCast.Core;

namespace RainCast.Intake;

public static class InputFile
{
    /// <summary>Opens a user's file, or says by <paramref name="name"/> why it cannot be read.</summary>
    public static FileStream Open(string path, string name)
    {
        try
        {
            if (Directory.Exists(path))
                throw new BadInputException($"{name}: this is a folder, not a file.");
            var info = new FileInfo(path);
            // Pipes and devices also have no length, and opening one could wait for ever.
            if (((info.LinkTarget is null ? null : info.ResolveLinkTarget(returnFinalTarget: true) as FileInfo) ?? info).Length == 0)
                throw new BadInputException($"{name}: the file is empty, or is no regular file.");
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error)
            when (error is FileNotFoundException or DirectoryNotFoundException or PathTooLongException or ArgumentException)
        {
            throw new BadInputException($"{name}: no such file.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new BadInputException($"{name}: permission to read it is denied.", error);
        }
    }
}
