using Lowdim.VectorData.Tests;
using Xunit.Runner.InProc.SystemConsole;

return args switch
{
    ["other-process", var path] => await OtherProcess.ServeAsync(path),
    ["make-fixture", var path] => await CompatibilityTests.MakeFixtureAsync(path),
    _ => await ConsoleRunner.Run(args),
};
