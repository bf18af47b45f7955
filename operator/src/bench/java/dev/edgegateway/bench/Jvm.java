package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The operator as it is shipped: a jar with its jvm.options, and then any flags of this run. */
record Jvm(Path java, List<String> extraFlags, Path jar, Path options) {
    static final String OPTIONS = "config/jvm.options";

    Jvm(Path java, List<String> extraFlags) {
        this(java, extraFlags, Path.of("operator/target/edgegateway.jar"), Path.of(OPTIONS));
    }

    /** The last release, with the flags that it had. */
    Jvm released() {
        Path folder = Path.of(Command.of("hack/lib/last-release")
                .limit(Duration.ofMinutes(8))
                .output()
                .strip());
        return new Jvm(java, List.of(), folder.resolve("edgegateway.jar"), folder.resolve(OPTIONS));
    }

    Command operator() {
        return Command.of(java.toString(), "@" + options)
                .arguments(extraFlags.toArray())
                .arguments("-jar", jar);
    }
}
