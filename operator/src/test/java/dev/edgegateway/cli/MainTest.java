package dev.edgegateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    @ParameterizedTest
    @ValueSource(strings = {"import", "render", "explain", "template", "host-setup", "init"})
    void helpHasAnExampleAndAMissingArgumentIsBadUsage(String command) {
        assertThat(Run.of(command, "--help").output()).contains("Example", "edgegateway " + command + " ");
        Run bare = Run.of(command);
        assertThat(bare.code()).isEqualTo(Main.BAD_USAGE);
        assertThat(bare.err()).contains("See edgegateway " + command + " --help.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"import", "render -f", "explain a.test -f", "template", "host-setup --public-key"})
    void aMissingFileIsNamed(String command) {
        assertThat(Run.of((Object[]) (command + " nowhere.txt").split(" ")).refusal())
                .isEqualTo("error: nowhere.txt: cannot be read: no such file or folder\n");
    }

    @Test
    void undoTakesNoKey() {
        Run both = Run.of("host-setup", "--undo", "--public-key", "edge.pub");
        assertThat(both.code()).isEqualTo(Main.BAD_USAGE);
        assertThat(both.out()).isEmpty();
        assertThat(both.err()).contains("--undo", "--public-key", "mutually exclusive");
    }

    @Test
    void stdinCannotStandForTwoFiles() {
        assertThat(Run.of("template", "-", "--vars", "-").refusal()).contains("only once");
    }

    @Test
    void outputThatCannotBeWrittenIsAFailure() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();

        assertThat(Main.run(
                        InputStream.nullInputStream(), closed, new ByteArrayOutputStream(), "template", "--builtin"))
                .isEqualTo(Main.BAD_INPUT);
    }
}
