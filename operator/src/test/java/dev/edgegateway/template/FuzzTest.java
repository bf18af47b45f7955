package dev.edgegateway.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.template.value.JsonEncoding;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Whatever the source, the answer is a result or a {@link TemplateException} that points into it. */
class FuzzTest {
    private static final String TOKENS =
            "${ %{ } ~} ~ { ( ) [ ] [*] .* . , ... ? : :: = => == && || ! - + * / % < <<E <<-E E \" \\ \\u \\U $ # /* */"
                    + " if else endif for in endfor null true 0 1.5 1e 1e9 port nodes labels name try( format( replace( é \uD83D \uFEFF \0 \n \r \r\n";

    @Property(tries = 3000, seed = "1")
    void tokensInAnyOrderGiveAResultOrAnError(@ForAll("tokens") String source) {
        check(source);
        check("${" + source + "}");
    }

    @Property(tries = 500, seed = "2")
    void anyCharactersGiveAResultOrAnError(@ForAll String source) {
        check(source);
        check("${\"" + source + "\"}");
    }

    @Property(tries = 3000, seed = "3")
    void damagedProgramsGiveAResultOrAnError(@ForAll long seed) {
        TemplateGenerator generator = new TemplateGenerator(seed);
        check(generator.damage(generator.template()));
        check(generator.damage(generator.expression()));
        check(generator.expression());
    }

    @Property(tries = 3000, seed = "4")
    void anyPatternFormatOrPrefixGivesAResultOrAnError(@ForAll("specifications") String text) {
        String quoted = JsonEncoding.quote(text);
        check("replace(\"ab é\", \"/${" + quoted + "}/\", " + quoted + ")");
        check("format(" + quoted + ", 1.5, 2)");
        check("cidrhost(" + quoted + ", 1)");
        check("tonumber(" + quoted + ")");
    }

    @Provide
    Arbitrary<String> tokens() {
        return Arbitraries.of(TOKENS.split(" ")).list().ofMaxSize(10).map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> specifications() {
        return Arbitraries.of(
                        "( ) (? (?i) (?P< > [ ] [: :] ^ $ { } {2} , * + ? | - . \\ \\Q \\E \\x \\p L % # 0 1 9 d e g v : :: / é"
                                .split(" "))
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    private static void check(String source) {
        try {
            Template.parse(source).render(Samples.VARIABLES);
        } catch (TemplateException e) {
            assertPointsInto(source, e);
        }
        try {
            Expression.parse(source).evaluate(Samples.VARIABLES);
        } catch (TemplateException e) {
            assertPointsInto(source, e);
        }
    }

    private static void assertPointsInto(String source, TemplateException e) {
        String[] lines = source.split("\n", -1);
        assertThat(e.line()).isBetween(1, lines.length);
        assertThat(e.column()).isBetween(1, lines[e.line() - 1].length() + 1);
        assertThat(e.reason()).isNotBlank().doesNotContain("\n").hasSizeLessThan(1000);
    }
}
