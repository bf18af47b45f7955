package dev.edgegateway.template;

import dev.edgegateway.template.syntax.TextParser;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Value.Str;
import java.util.Map;

/** A parsed template file, which renders as Terraform's {@code templatefile} does. Immutable and thread-safe. */
public final class Template {
    private final ParsedSource program;

    private Template(ParsedSource program) {
        this.program = program;
    }

    public static Template parse(String source) throws TemplateException {
        return new Template(ParsedSource.parse(source, TextParser::file));
    }

    /** Variables are what Jackson reads from JSON: null, strings, booleans, numbers, lists and maps. */
    public String render(Map<String, ?> variables) throws TemplateException {
        return program.run(variables, new Budget(), (value, budget) -> ((Str) value).text());
    }
}
