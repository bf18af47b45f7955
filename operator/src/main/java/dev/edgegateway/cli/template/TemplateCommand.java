package dev.edgegateway.cli.template;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.common.TextFile;
import dev.edgegateway.manifest.Element;
import dev.edgegateway.manifest.JsonText;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.render.ConfigRenderer;
import dev.edgegateway.template.Template;
import dev.edgegateway.template.TemplateException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "template",
        description = "Prints what Terraform's templatefile would return for a template and its variables.",
        footer = {
            "%nExamples:",
            "  edgegateway template haproxy.cfg.tftpl --vars vars.json",
            "  edgegateway template --builtin > haproxy.cfg.tftpl",
            "%nExit codes: 0 printed, 1 bad input, 2 bad usage."
        })
public final class TemplateCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "The template, or - for stdin.")
    @Nullable
    String file;

    @Option(names = "--vars", paramLabel = "FILE", description = "A JSON object of variables, or - for stdin.")
    @Nullable
    String vars;

    @Option(names = "--builtin", description = "Print the built-in template, as a start for your own.")
    boolean builtIn;

    private final Terminal terminal;

    public TemplateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        if (builtIn && file == null && vars == null) {
            terminal.out().print(ConfigRenderer.BUILT_IN);
            return ExitCode.OK;
        }
        if (builtIn || file == null) {
            throw new ParameterException(new CommandLine(this), "give a template FILE, or --builtin alone");
        }
        TextFile source = terminal.read(file);
        Map<String, Object> variables = vars == null ? Map.of() : variables(terminal.read(vars));
        try {
            terminal.out().print(Template.parse(source.text()).render(variables));
            return ExitCode.OK;
        } catch (TemplateException e) {
            throw new BadInput(source.name() + ":" + e.line() + ":" + e.column() + ": " + e.reason());
        }
    }

    private static Map<String, Object> variables(TextFile file) throws BadInput {
        List<Element> values = JsonText.parseFile(file.name(), file.text());
        if (values.size() != 1 || !values.get(0).json().isObject()) {
            String place = values.isEmpty()
                    ? file.name()
                    : values.get(values.size() - 1).place();
            throw new BadInput(place + ": expected one JSON object, such as {\"workers\": []}");
        }
        List<String> repeats = values.get(0).repeatedKeys().toList();
        if (!repeats.isEmpty()) {
            throw new BadInput(repeats);
        }
        return new ObjectMapper().convertValue(values.get(0).json(), new TypeReference<>() {});
    }
}
