package dev.edgegateway.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.edgegateway.template.value.Budget;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments.ArgumentSet;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
    private static final String STEPS = "limit of 5000000 steps";
    private static final String TEXT = "limit of 8388608 characters";
    private static final String NESTING = "limit of 100 levels";
    private static final String MAGNITUDE = "limits of 1e-1000 and 1e1000";

    static Stream<ArgumentSet> runaways() {
        String megabyte = "format(\"%1000000s\", \"\")";
        String shared = grown("[x, x]", 60, "[1]");
        return Stream.of(
                argumentSet("a long source", "a".repeat(Budget.MAX_SOURCE + 1), "limit of 1048576 characters"),
                argumentSet("nested brackets", "${" + "[(".repeat(50_000), NESTING),
                argumentSet("nested signs", "${" + "-!".repeat(50_000), NESTING),
                argumentSet("nested strings", "${\"".repeat(50_000), NESTING),
                argumentSet("nested directives", "%{ if true }".repeat(50_000), NESTING),
                argumentSet("nested splats", "${[]" + "[*]".repeat(50_000) + "}", NESTING),
                argumentSet("chained conditionals", "${" + "true ? 1 : ".repeat(50_000), NESTING),
                argumentSet("a value that deepens", value(grown("[[[x]]]", 40, "1")), NESTING),
                argumentSet("empty loops", forever("1", ""), STEPS),
                argumentSet("endless output", forever("1", "x".repeat(1000)), TEXT),
                argumentSet(
                        "ranges that are kept",
                        value("[for a in range(1024) : [for b in range(1024) : range(1024)]]"),
                        STEPS),
                argumentSet(
                        "objects that are kept",
                        value("[for r in [range(1024)] : [for a in r : [for b in r : {k = b}]]]"),
                        STEPS),
                argumentSet("a string that doubles", value(grown("\"${x}${x}\"", 40, "\"é€\"")), "limit"),
                argumentSet("a list that doubles", value(grown("concat(x, x)", 40, "[1]")), STEPS),
                argumentSet("shared parts encoded", value("jsonencode(" + shared + ")"), "limit"),
                argumentSet("shared parts as YAML", value("yamlencode(" + shared + ")"), "limit"),
                argumentSet("shared parts compared", value(shared + " == " + shared), STEPS),
                argumentSet("shared parts flattened", value("flatten(" + shared + ")"), STEPS),
                argumentSet("shared parts unified", value("true ? " + shared + " : []"), STEPS),
                argumentSet("a wide format", value("format(\"%99999999999999999999s\", \"\")"), TEXT),
                argumentSet("a precise format", value("format(\"%.999999999f\", 1 / 3)"), TEXT),
                argumentSet("a wide indent", value("indent(1e18, \"a\\nb\")"), TEXT),
                argumentSet("a squared replace", value("replace(" + megabyte + ", \"\", " + megabyte + ")"), TEXT),
                argumentSet("a split into characters", forever(megabyte, "${length(split(\"\", x))}"), STEPS),
                argumentSet(
                        "a slow search", value("replace(" + megabyte + ", format(\"%500000s\", \"a\"), \"\")"), STEPS),
                argumentSet("a huge exponent", value("1e999999999999"), MAGNITUDE),
                argumentSet("a tiny number", value("tonumber(\"1e-5000\")"), MAGNITUDE),
                argumentSet("a number that squares", value(grown("x * x", 40, "10")), MAGNITUDE),
                argumentSet("a long numeral", value("1".repeat(500_000)), "limit of 2000 characters"),
                argumentSet("many costly numerals", value("[" + "1e-999,".repeat(100_000) + "]"), STEPS),
                argumentSet("fractions printed", forever("1 / 3", "${x}"), STEPS),
                argumentSet("tiny fractions printed", forever("1e-999", "${x}"), STEPS),
                argumentSet("fractions divided", forever("1 / 3", "${x % 0.07 > 1}"), STEPS),
                argumentSet("failures caught", forever("{}", "${try(upper(upper(upper(x.a))), \"\")}"), STEPS),
                argumentSet("sets built", forever("[for i in range(999) : {a = i}]", "${length(toset(x))}"), STEPS),
                argumentSet(
                        "types unified", forever("[for i in range(999) : {(i) = i}]", "${length(tolist(x))}"), STEPS),
                argumentSet("addresses computed", forever("\"2001:db8::/32\"", "${cidrhost(x, a)}"), STEPS),
                argumentSet("clusters counted", forever("\"€€€€\"", "${length(x)}"), STEPS),
                argumentSet("a pile of marks", "a" + "\u0301\u0323".repeat(200_000), "limit of 30 combining marks"),
                argumentSet("nested repeats", replace("\"a\"", "((a{1000}){1000}){1000}"), "limit of 2000"),
                argumentSet("repeats across flags", replace("\"a\"", "a{999}(?s){999}(?s){999}"), "limit of 2000"),
                argumentSet("repeats across quotes", replace("\"a\"", "(a{999}[)]\\\\Q)\\\\E){999}"), "limit of 2000"),
                argumentSet("a quadratic pattern", replace(megabyte, " *b| "), STEPS),
                argumentSet("a wide pattern", replace(megabyte, "( ?){400}b"), STEPS),
                argumentSet("patterns compiled", forever("1", replace("\"a\"", "(?i)[\\\\pL]${a}x${b}")), STEPS),
                argumentSet("a fold that never ends", replace("\"a\"", "(?i)[\u0100-\u2000]"), "below U+1C80"));
    }

    @ParameterizedTest
    @MethodSource("runaways")
    void aRunawayIsRefusedAndTheLimitNamed(String source, String limit) {
        assertThatThrownBy(() -> Template.parse(source).render(Map.of()))
                .isInstanceOf(TemplateException.class)
                .hasMessageContaining(limit);
    }

    @ParameterizedTest
    @ValueSource(strings = {"try(%s, 1)", "can(%s)", "true ? 1 : %s", "true || %s"})
    void nothingCatchesALimit(String catcher) {
        String source = value(catcher.formatted("indent(1e9, \"\\n\")"));

        assertThatThrownBy(() -> Template.parse(source).render(Map.of())).hasMessageContaining(TEXT);
    }

    @Test
    void aVariableThatHoldsItselfIsRefused() {
        List<Object> loop = new ArrayList<>();
        loop.add(loop);

        assertThatThrownBy(() -> Template.parse("${length(loop)}").render(Map.of("loop", loop)))
                .hasMessageContaining(NESTING);
    }

    @Test
    void aLongChainOfOperatorsIsNotNesting() throws TemplateException {
        assertThat(Template.parse(value("0" + " + 1".repeat(50_000))).render(Map.of()))
                .isEqualTo("50000");
    }

    @Test
    void theDeepestNestingThatIsAllowedFitsTheStack() throws TemplateException {
        int levels = Budget.MAX_NESTING - 1;
        String source = "true || true && true == 1 < 1 + 1 * max(".repeat(levels) + "1" + ")".repeat(levels);

        assertThat(Template.parse(value(source)).render(Map.of())).isEqualTo("true");
    }

    @Test
    void fiveThousandServersInEachOfThreeBackendsFitFourTimesOver() throws TemplateException {
        List<Map<String, String>> servers = IntStream.range(0, 5000)
                .mapToObj(i -> Map.of("name", "worker-" + i, "ip", "10.0." + i / 250 + "." + i % 250))
                .toList();
        Template template = Template.parse("""
                %{ for round in range(4) }%{ for port in [30080, 30443, 6443] ~}
                backend port_${port}
                %{ for i, server in servers ~}
                    server ${server.name} ${server.ip}:${port} check${i > 0 ? " backup" : ""}
                %{ endfor ~}
                %{ endfor }%{ endfor ~}
                """);

        assertThat(template.render(Map.of("servers", servers)).lines())
                .hasSize(4 * 3 * 5001)
                .endsWith("    server worker-4999 10.0.19.249:6443 check backup");
    }

    @Test
    void fiveThousandServersInEachOfThreeBackendsMayEachFallBackAndFormat() throws TemplateException {
        List<Map<String, String>> servers =
                IntStream.range(0, 5000).mapToObj(i -> Map.of("name", "w." + i)).toList();
        Template template = Template.parse("""
                %{ for port in [30080, 30443, 6443] }%{ for server in servers ~}
                ${format("%-8s", replace(server.name, ".", "_"))} ${try(server.port, port)}
                %{ endfor }%{ endfor ~}
                """);

        assertThat(template.render(Map.of("servers", servers)).lines())
                .hasSize(15_000)
                .endsWith("w_4999   6443");
    }

    private static String value(String expression) {
        return "${" + expression + "}";
    }

    private static String replace(String text, String pattern) {
        return value("replace(" + text + ", \"/" + pattern + "/\", \"\")");
    }

    /** Runs the body a billion times, with x bound. */
    private static String forever(String x, String body) {
        return "%{ for x in [" + x + "] }%{ for r in [range(1000)] }%{ for a in r }%{ for c in r }%{ for b in r }"
                + body + "%{ endfor }".repeat(5);
    }

    /** Feeds x through the step so many times. */
    private static String grown(String step, int times, String start) {
        return "[for x in ".repeat(times) + "[" + start + "]" + (" : " + step + "]").repeat(times) + "[0]";
    }
}
