package dev.edgegateway.cli.importer;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.common.TextFile;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

@Command(
        name = "import",
        description = "Prints an allow_domains.txt as AllowedDomain manifests.",
        footer = {
            "%nExamples:",
            "  edgegateway import allow_domains.txt > domains.yaml",
            "  ssh root@pve cat /etc/haproxy/allow_domains.txt | edgegateway import - | kubectl apply -f -",
            "%nExit codes: 0 printed, 1 bad input, 2 bad usage."
        })
public final class ImportCommand implements Callable<Integer> {
    /** kubectl apply copies an object into an annotation, and those hold 256 KiB. */
    private static final int MAX_BYTES = 200_000;

    @Parameters(paramLabel = "FILE", description = "The list, or - for stdin.")
    String file = "";

    @Option(
            names = "--name",
            paramLabel = "NAME",
            converter = Name.class,
            description = "The AllowedDomain's name. A long list goes on in NAME-2 and so on. Default: imported.")
    String name = "imported";

    @Option(
            names = {"-n", "--namespace"},
            paramLabel = "NS",
            converter = Name.class,
            description = "Its namespace. Default: left to kubectl.")
    @Nullable
    String namespace;

    @Option(
            names = {"-g", "--gateway"},
            paramLabel = "NAME",
            converter = Name.class,
            description = "Admit the names on this gateway only. Can be repeated.")
    List<String> gateways = new ArrayList<>();

    private final Terminal terminal;

    public ImportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        TextFile input = terminal.read(file);
        DomainList list = DomainList.parse(input.name(), input.lenientText());
        List<List<DomainPattern>> parts = split(list.entries());
        for (int i = 0; i < parts.size(); i++) {
            terminal.out().print(i == 0 ? "" : "---\n");
            print(i == 0 ? name : name + "-" + (i + 1), parts.get(i));
        }
        list.warnings().forEach(terminal::warn);
        return ExitCode.OK;
    }

    private static List<List<DomainPattern>> split(List<DomainPattern> entries) {
        List<List<DomainPattern>> parts = new ArrayList<>();
        int start = 0;
        int bytes = 0;
        for (int i = 0; i < entries.size(); i++) {
            if (i - start == AllowedDomainSpec.MAX_DOMAINS || bytes > MAX_BYTES) {
                parts.add(entries.subList(start, i));
                start = i;
                bytes = 0;
            }
            bytes += entries.get(i).text().length() + "\"\",".length();
        }
        parts.add(entries.subList(start, entries.size()));
        return parts;
    }

    /** Every value is quoted, since YAML reads *.example.com as an alias and "no" as false. None needs an escape. */
    private void print(String objectName, List<DomainPattern> entries) {
        PrintWriter out = terminal.out();
        out.print("apiVersion: " + Keys.GROUP + "/" + Keys.VERSION + "\nkind: AllowedDomain\n");
        out.print("metadata:\n  name: \"" + objectName + "\"\n");
        out.print(namespace == null ? "" : "  namespace: \"" + namespace + "\"\n");
        out.print(gateways.isEmpty() ? "spec:\n" : "spec:\n  gatewayNames:\n");
        gateways.forEach(gateway -> out.print("    - \"" + gateway + "\"\n"));
        out.print(entries.isEmpty() ? "  domains: []\n" : "  domains:\n");
        entries.forEach(entry -> out.print("    - \"" + entry + "\"\n"));
    }

    static final class Name implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            if (text.length() > Syntax.LABEL.maxLength() || !text.matches(Syntax.OBJECT_NAME.pattern())) {
                throw new TypeConversionException(
                        Problem.quote(text) + " " + Syntax.OBJECT_NAME.message() + ", at most 63 of them");
            }
            return text;
        }
    }
}
