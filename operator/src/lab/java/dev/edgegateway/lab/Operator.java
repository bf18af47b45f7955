package dev.edgegateway.lab;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operator as users run it: the jar, in a process of its own, with the rights that the chart gives it. */
public final class Operator implements AutoCloseable {
    /** Where its Secrets and ConfigMaps are. */
    public static final String NAMESPACE = "edgegateway";

    private static final String STARTED = "Watching the cluster";
    private static Operator shared;
    private static Path classArchive;

    private final Cluster cluster;
    private final Daemon daemon;

    private Operator(Cluster cluster, Path kubeconfig, List<String> jvmOptions, String... arguments) {
        this.cluster = cluster;
        cluster.createNamespace(NAMESPACE);
        Command run = java(jvmOptions)
                .arguments("run", "--namespace", NAMESPACE)
                .arguments((Object[]) arguments)
                .environment("KUBECONFIG", kubeconfig);
        daemon = Daemon.start("operator-" + Ports.reserve(), run);
        daemon.awaitLog(STARTED);
    }

    /** The one on the shared cluster, which ends with the JVM. */
    public static synchronized Operator shared() {
        if (shared == null) {
            shared = start(Cluster.shared());
        }
        return shared;
    }

    /** One for a private cluster. On the shared cluster, two operators would contend for every gateway. */
    public static Operator start(Cluster cluster, String... arguments) {
        return start(cluster, Chart.account(cluster), arguments);
    }

    public static Operator start(Cluster cluster, Path kubeconfig, String... arguments) {
        return new Operator(cluster, kubeconfig, List.of(), arguments);
    }

    /** One whose heap is what a container with this memory limit, such as 512m, would give it. */
    public static Operator startWithin(String memory, Cluster cluster) {
        return new Operator(cluster, Chart.account(cluster), List.of("-XX:MaxRAM=" + memory));
    }

    /** Any command of the jar. -Dlab.operator=classes runs the compiled classes instead, and a jar's path that jar. */
    public static Command command(Object... arguments) {
        return java(List.of()).arguments(arguments);
    }

    private static Command java(List<String> options) {
        Command java = jvm().arguments(options.toArray());
        String chosen = System.getProperty("lab.operator", "");
        if (chosen.equals("classes")) {
            return java.arguments("-cp", classPath(), "dev.edgegateway.cli.Main");
        }
        Path jar = Folders.REPOSITORY.resolve(chosen.endsWith(".jar") ? chosen : "operator/target/edgegateway.jar");
        if (!Files.exists(jar)) {
            throw new IllegalStateException(jar + " is missing. Run mvn verify, or pass -Dlab.operator=classes.");
        }
        return java.arguments(classArchive(jar), "-Xlog:disable", "-jar", jar);
    }

    /** Gives the flag for an archive of the classes that a start loads, which saves each of many starts about a second. */
    private static synchronized String classArchive(Path jar) {
        if (classArchive == null) {
            Path file = Folders.temporary().resolve("classes.jsa");
            Command run = jvm().arguments(
                            "-XX:ArchiveClassesAtExit=" + file, "-jar", jar, "run", "--namespace", NAMESPACE)
                    .environment("KUBECONFIG", Chart.account(Cluster.shared()));
            // No other operator runs yet, since each of them starts through this method.
            try (Daemon first = Daemon.start("class-archive", run)) {
                first.awaitLog(STARTED);
                first.stop();
            }
            classArchive = file;
        }
        return "-XX:SharedArchiveFile=" + classArchive;
    }

    private static Command jvm() {
        return Command.of(
                System.getProperty("java.home") + "/bin/java", "@" + Folders.REPOSITORY.resolve("config/jvm.options"));
    }

    public Cluster cluster() {
        return cluster;
    }

    public String log() {
        return daemon.log();
    }

    public long pid() {
        return daemon.process().pid();
    }

    /** Sends SIGTERM, waits, and returns the exit code. On the shared operator, only from an @Isolated test. */
    public int stop() {
        return daemon.stop();
    }

    /** Sends SIGKILL. On the shared operator, only from an @Isolated test. */
    public void kill() {
        daemon.kill();
    }

    /** Stops it if it still runs, and starts it again. */
    public void restart() {
        daemon.stop();
        daemon.start();
        daemon.awaitLog(STARTED);
    }

    @Override
    public void close() {
        if (this == shared) {
            throw new IllegalStateException("Other tests use the shared operator");
        }
        daemon.close();
    }

    String logTail(String text) {
        return daemon.tail(text);
    }

    private static String classPath() {
        // With the tests' resources it would take their logging set-up for its own.
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.endsWith("test-classes"))
                .collect(Collectors.joining(File.pathSeparator));
    }
}
