package dev.edgegateway.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.time.Duration;

/** The commit in config/last-release, built once. */
public final class LastRelease {
    private static final int NOT_IN_THIS_CLONE = 3;

    private LastRelease() {}

    /** Gives the folder with its files, edgegateway.jar and edgegateway-cli.tar.gz. A shallow clone skips the test, except in CI. */
    public static Path folder() {
        Command.Result built =
                Command.of("hack/lib/last-release").limit(Duration.ofMinutes(8)).run();
        assumeTrue(built.exitCode() != NOT_IN_THIS_CLONE, built.stderr());
        return Path.of(built.output().strip());
    }
}
