package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The operator as its image starts it, with any flags of this run.
 *
 * @param javaHome the JDK that the image's Java was made from
 * @param source the folder with this version's CRDs
 * @param archive the archive with this version's command
 * @param entrypoint the program and its arguments
 */
record Jvm(Path javaHome, Path source, Path archive, List<String> entrypoint) {
    /** The build of the image leaves it unpacked here. */
    private static final String IMAGE = "operator/target/image";

    static final Path AOT_CACHE = Folders.REPOSITORY.resolve(IMAGE + "/app/edgegateway.aot");

    static Jvm ofImage(Path javaHome, List<String> extraFlags) {
        List<String> entrypoint = new ArrayList<>(List.of("MALLOC_ARENA_MAX=1", IMAGE + "/root/opt/java/bin/java"));
        entrypoint.addAll(List.of("@" + IMAGE + "/root/app/jvm.options", "-XX:AOTCache=" + AOT_CACHE));
        entrypoint.addAll(extraFlags);
        entrypoint.addAll(List.of("-jar", IMAGE + "/root/app/classpath/edgegateway.jar"));
        return new Jvm(javaHome, Folders.REPOSITORY, Path.of("operator/target/edgegateway-cli.tar.gz"), entrypoint);
    }

    /** Gives the last release, with the flags that it had, on the same Java. */
    Jvm released() {
        Path folder = Path.of(Command.of("hack/lib/last-release")
                .limit(Duration.ofMinutes(8))
                .output()
                .strip());
        return new Jvm(
                javaHome,
                folder,
                folder.resolve("edgegateway-cli.tar.gz"),
                List.of(
                        javaHome + "/bin/java",
                        "@" + folder + "/config/jvm.options",
                        "-jar",
                        folder + "/edgegateway.jar"));
    }

    Command operator() {
        return Command.of("env", entrypoint.toArray());
    }
}
