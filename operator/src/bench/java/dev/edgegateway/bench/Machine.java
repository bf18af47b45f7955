package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What Linux says about this machine and its processes. */
final class Machine {
    private Machine() {}

    static void describe(Report report, Jvm jvm) {
        report.fact(
                "Machine",
                Report.text(
                        "%d cores of %s, %.0f GB, Linux %s; load average %s at the start",
                        Runtime.getRuntime().availableProcessors(),
                        field("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch")),
                        megabytes("/proc/meminfo", "MemTotal") / 1000,
                        System.getProperty("os.version"),
                        Folders.read(Path.of("/proc/loadavg")).split(" ")[0]));
        report.fact("Commit", firstLine(Command.of("sh", "-c", "git describe --always --dirty || echo unknown")));
        report.fact("Java", firstLine(Command.of(jvm.javaHome() + "/bin/java", "--version")));
        report.fact("Operator", "`" + String.join(" ", jvm.entrypoint()).replace(Folders.REPOSITORY + "/", "") + "`");
        report.fact(
                "AOT cache",
                Files.exists(Jvm.AOT_CACHE)
                        ? Report.text("%.0f MB", Jvm.AOT_CACHE.toFile().length() / 1e6)
                        : "none");
        report.fact("HAProxy", firstLine(Command.of("haproxy", "-v")).split(" ")[2]);
        report.fact("API server", firstLine(Command.of("kube-apiserver", "--version")));
    }

    static String firstLine(Command command) {
        Command.Result result = command.run();
        return (result.stdout() + result.stderr()).lines().findFirst().orElse("unknown");
    }

    static double residentMegabytes(ProcessHandle process) {
        return megabytes("/proc/" + process.pid() + "/status", "VmRSS");
    }

    static double peakMegabytes(ProcessHandle process) {
        return megabytes("/proc/" + process.pid() + "/status", "VmHWM");
    }

    /** The numbers of the first and the last core that this process may use. */
    static List<String> outerCores() {
        String[] cores =
                field("/proc/self/status", "Cpus_allowed_list").orElseThrow().split("[-,]");
        return List.of(cores[0], cores[cores.length - 1]);
    }

    private static double megabytes(String file, String name) {
        return Long.parseLong(field(file, name).orElseThrow().split(" ")[0]) * 1024 / 1e6;
    }

    private static Optional<String> field(String file, String name) {
        return Folders.read(Path.of(file))
                .lines()
                .filter(line -> line.startsWith(name))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst();
    }
}
