package dev.edgegateway.cli.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.Run;
import dev.edgegateway.render.ConfigRenderer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateCommandTest {
    @TempDir
    Path folder;

    @Test
    void printsTheResultWithExactNumbersAndNothingAdded() throws IOException {
        assertThat(render(
                                "${n + 1} ${s} ${z == null}\r\nend",
                                "{\"n\": 12345678901234567890.25, \"s\": \"é\", \"z\": null}")
                        .output())
                .isEqualTo("12345678901234567891.25 é true\r\nend");
    }

    @Test
    void anErrorNamesTheFileTheLineAndTheColumn() throws IOException {
        assertThat(render("a\n  ${file(\"x\")}", "{}").refusal()).contains("t.tftpl:2:5: ", "file");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"a": 1,~}       | stdin:2: not valid JSON
            {"a": 1,~"a": 2} | stdin:2: a is given twice
            {"a": [1         | stdin:1: not valid JSON
            {}~{}            | stdin:2: expected one JSON object
            []               | stdin:1: expected one JSON object
            ~                | stdin: expected one JSON object
            """)
    void badVariablesAreRefusedWithTheirLine(String vars, String message) throws IOException {
        assertThat(render("x", vars.replace('~', '\n')).refusal()).contains(message);
    }

    @Test
    void printsTheBuiltInTemplate() {
        assertThat(Run.of("template", "--builtin").output()).isEqualTo(ConfigRenderer.BUILT_IN);
    }

    private Run render(String template, String vars) throws IOException {
        return Run.withInput(vars, "template", Files.writeString(folder.resolve("t.tftpl"), template), "--vars", "-");
    }
}
