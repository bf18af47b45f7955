package dev.edgegateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VersionTest {
    @TempDir
    private Path clone;

    @Test
    void theChartHasTheVersionOfThePom() throws IOException {
        String version =
                Files.readString(Path.of("../pom.xml")).replaceFirst("(?s).*<revision>(.*?)</revision>.*", "$1");
        Path chart = Path.of("../helm/edgegateway/Chart.yaml");

        Golden.assertFile(
                chart,
                Files.readString(chart)
                        .replaceFirst("(?m)^version: .*", "version: " + version)
                        .replaceFirst("(?m)^appVersion: .*", "appVersion: \"" + version + "\""));
    }

    @Test
    void aProductThatDiffersFromItsReleaseNeedsAnotherVersion() {
        release("1.0.0");
        assertThat(checkAfter("echo more >README.md").succeeded()).isTrue();

        assertThat(checkAfter("echo new >operator/src/main/new").stderr()).contains("its version is still 1.0.0");
        assertThat(checkAfter("rm operator/src/main/new; echo more >>operator/src/main/old")
                        .succeeded())
                .isFalse();
        assertThat(checkAfter("sed -i s/1.0.0/1.1.0/ helm/edgegateway/Chart.yaml")
                        .succeeded())
                .isTrue();
        assertThat(checkAfter("git commit -qam next; git tag v1.1.0; echo more >>operator/src/main/old")
                        .stderr())
                .contains("the release v1.1.0");
    }

    @Test
    void aCloneWithoutTheLastReleaseFailsOnlyInCi() {
        release("1.0.0");
        assertThat(checkAfter("echo 0000000 >config/last-release").succeeded()).isTrue();
        assertThat(shell("hack/lib/last-release").exitCode())
                .as("which skips a test")
                .isEqualTo(3);

        assertThat(checkAfter("export CI=true").exitCode()).isEqualTo(1);
        assertThat(shell("CI=true hack/lib/last-release").exitCode()).isEqualTo(1);
    }

    private void release(String version) {
        shell("""
                mkdir -p hack/lib config helm/edgegateway operator/src/main
                cp "%s"/hack/lib/{tools.sh,check-version,last-release} hack/lib
                echo 'appVersion: "%s"' >helm/edgegateway/Chart.yaml
                touch operator/src/main/old
                git init -q
                git config user.name test; git config user.email test@example.com
                git add .; git commit -qm release
                git rev-parse HEAD >config/last-release
                """.formatted(Folders.REPOSITORY, version)).output();
    }

    private Command.Result checkAfter(String script) {
        return shell(script + "\nhack/lib/check-version");
    }

    private Command.Result shell(String script) {
        return Command.of("bash", "-ec", "cd \"$0\"\n" + script, clone)
                .environment("CI", "")
                .environment("GIT_CONFIG_GLOBAL", "/dev/null")
                .environment("XDG_CACHE_HOME", clone.resolve("cache"))
                .run();
    }
}
