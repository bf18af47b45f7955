package dev.edgegateway.cli.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.cli.Run;
import dev.edgegateway.cli.render.RenderCommandTest;
import dev.edgegateway.lab.Yaml;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportCommandTest {
    private static final String UNTIDY = "# shop\r\n\r\nExample.COM  # main\r\n\t.example.com\u00a0\r\n"
            + "*.example.org\r\nexample.com.\r\nbücher.example#books\r\n\uFEFFno\r\nexample.com:8443";

    @ParameterizedTest
    @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-32LE,true"})
    void readsAListAsPeopleSaveIt(Charset charset, boolean mark) {
        Run run = Run.withInput(((mark ? "\uFEFF" : "") + UNTIDY).getBytes(charset), "import", "-");

        assertThat(domains(run))
                .containsExactly("example.com", ".example.com", "*.example.org", "xn--bcher-kva.example", "no");
        assertThat(run.err()).contains("stdin:9: dropped the port", "now admits one label in its place: *.example.org");
    }

    @ParameterizedTest
    @CsvSource({"UTF-16LE", "UTF-16BE"})
    void utf16WithoutAByteOrderMarkIsRefusedByName(Charset charset) {
        assertThat(Run.withInput(UNTIDY.getBytes(charset), "import", "-").refusal())
                .contains("stdin:1: ", "UTF-16 without a byte order mark", "Save the file as UTF-8");
    }

    @Test
    void warnsOfExactEntriesWhoseSubdomainsNoSuffixKeeps() {
        assertThat(Run.withInput("a.test\n.a.test\nwww.a.test\nb.test\n", "import", "-")
                        .err())
                .isEqualTo("warning: stdin: an exact entry no longer admits its subdomains: b.test."
                        + " To keep them, add an entry such as .b.test.\n");
    }

    @Test
    void namesEveryBadLineAndPrintsNoPartialList() {
        Run run = Run.withInput("a.test\nhttps://b.test/\nc.test d.test\nx.*.test\n", "import", "-");

        assertThat(run.refusal())
                .contains(
                        "stdin:2: \"https://b.test/\" is a URL", "stdin:3: \"c.test d.test\" is not one", "stdin:4: ");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void aLegacyEncodingMattersOnlyOutsideComments() {
        assertThat(domains(Run.withInput("a.test # Büro\n".getBytes(ISO_8859_1), "import", "-")))
                .containsExactly("a.test");
        assertThat(Run.withInput("\nbüro.test\n".getBytes(ISO_8859_1), "import", "-")
                        .refusal())
                .contains("stdin:2: ", "Save the file as UTF-8");
    }

    @Test
    void anEmptyListAdmitsNothingAndSaysSo() {
        Run run = Run.withInput("# none yet\n", "import", "-");

        assertThat(domains(run)).isEmpty();
        assertThat(run.err()).contains("no entries");
    }

    @ParameterizedTest
    @CsvSource({"1,3", "60,4"})
    void aLongListIsSplitIntoObjectsThatKubectlCanApply(int labelLength, int objects) {
        String list = IntStream.range(0, 10_001)
                .mapToObj(i -> "x".repeat(labelLength) + "." + i + ".test\n")
                .collect(joining());

        String manifests = Run.withInput(list, "import", "-", "--name", "old", "-n", "web", "-g", "proxmox")
                .output();

        assertThat(Yaml.documents(manifests))
                .hasSize(objects)
                .allSatisfy(object -> assertThat(object.toString().length()).isLessThan(256 * 1024));
        assertThat(Run.withInput(
                                manifests + "---\n" + RenderCommandTest.GATEWAY,
                                "render",
                                "-f",
                                "-",
                                "--only",
                                "domains.map")
                        .output())
                .hasLineCount(10_001);
    }

    @Test
    void aNameThatTheClusterWouldRefuseIsBadUsage() {
        assertThat(Run.of("import", "-", "--name", "My List").code()).isEqualTo(2);
    }

    private static List<String> domains(Run run) {
        return Yaml.parse(run.output())
                .at("/spec/domains")
                .valueStream()
                .map(JsonNode::textValue)
                .toList();
    }
}
