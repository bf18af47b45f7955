package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/** Reads YAML as kubectl does, which is version 1.1: {@code no} is false, and {@code 010} is eight. */
final class YamlText {
    private static final Pattern TRUE = Pattern.compile("[yY]|[yY]es|YES|[tT]rue|TRUE|[oO]n|ON");
    private static final Pattern FALSE = Pattern.compile("[nN]|[nN]o|NO|[fF]alse|FALSE|[oO]ff|OFF");
    private static final Pattern WHOLE = Pattern.compile("[-+]?(0x\\p{XDigit}{1,15}|0[0-7]{0,20}|[1-9]\\d{0,17})");
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\.\\d+|\\d+(\\.\\d*)?)([eE][-+]?\\d{1,2})?");
    private static final Pattern BARE_STAR = Pattern.compile("[\\s\\[,]\\*\\.");

    private final String file;
    /** Aliases can make a short text stand for billions of values. */
    private long valuesLeft;

    private YamlText(String file, String text) {
        this.file = file;
        this.valuesLeft = 500_000L + text.length();
    }

    /** Each document in the text. JSON is read as JSON, since it allows tabs and escapes that YAML does not. */
    static List<Element> parse(String file, String text) throws BadInput {
        if (file.endsWith(".json")) {
            return JsonText.parse(file, text);
        }
        String start = text.stripLeading();
        if (!start.startsWith("{") && !start.startsWith("[")) {
            return new YamlText(file, text).documents(text);
        }
        try {
            return JsonText.parse(file, text);
        } catch (BadInput asJson) {
            return new YamlText(file, text).documents(text);
        }
    }

    private List<Element> documents(String text) throws BadInput {
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        options.setNestingDepthLimit(Element.MAX_DEPTH);
        options.setTagInspector(tag -> true);
        List<Element> documents = new ArrayList<>();
        try {
            for (Node document : new Yaml(options).composeAll(new StringReader(text))) {
                documents.add(value(document, line(document), 0));
            }
        } catch (MarkedYAMLException e) {
            Mark mark = e.getProblemMark() != null ? e.getProblemMark() : e.getContextMark();
            int line = mark == null ? 0 : mark.getLine();
            throw invalid(line + 1, causeOf(e, text, line));
        } catch (ReaderException e) {
            int at = Math.max(0, text.indexOf(e.getCodePoint()));
            int line =
                    (int) text.substring(0, at).chars().filter(c -> c == '\n').count() + 1;
            throw invalid(line, "it has the control character U+%04X".formatted(e.getCodePoint()));
        } catch (YAMLException e) {
            throw new BadInput(file + ": not valid YAML: " + e.getMessage());
        }
        return documents;
    }

    /** The parser's words for two common slips do not name them. It notices the second only on the next line. */
    private static String causeOf(MarkedYAMLException e, String text, int index) {
        if (text.lines().skip(index).limit(1).anyMatch(BARE_STAR.asPredicate())) {
            return "a name that starts with * needs quotes, as in \"*.example.com\"";
        }
        return text.lines().skip(Math.max(0, index - 1)).limit(2).anyMatch(line -> line.contains(":\u00a0"))
                ? "a colon on this line or the one before is followed by a no-break space. Type a plain one"
                : e.getProblem();
    }

    private Element value(Node node, int line, int depth) throws BadInput {
        if (depth > Element.MAX_DEPTH || --valuesLeft < 0) {
            throw invalid(line, "its aliases expand too far");
        }
        if (node instanceof MappingNode mapping) {
            return Element.object(file, line, fields(mapping, depth));
        }
        if (node instanceof SequenceNode sequence) {
            List<Element> items = new ArrayList<>();
            for (Node item : sequence.getValue()) {
                items.add(value(item, line(item), depth + 1));
            }
            return Element.list(file, line, items);
        }
        return Element.scalar(file, line, scalar((ScalarNode) node));
    }

    private List<Map.Entry<String, Element>> fields(MappingNode mapping, int depth) throws BadInput {
        List<Map.Entry<String, Element>> fields = new ArrayList<>();
        List<Element> merged = new ArrayList<>();
        for (NodeTuple field : mapping.getValue()) {
            Node key = field.getKeyNode();
            Element value = value(field.getValueNode(), line(key), depth + 1);
            if (key.getTag().equals(Tag.MERGE)) {
                merged.addAll(value.json().isArray() ? value.items() : List.of(value));
            } else if (key instanceof ScalarNode name) {
                fields.add(Map.entry(scalar(name).asText(), value));
            } else {
                throw invalid(line(key), "a key must be text. If this is a Helm template, run helm template first");
            }
        }
        Set<String> keys = new HashSet<>();
        fields.forEach(field -> keys.add(field.getKey()));
        merged.stream()
                .flatMap(other -> other.fields().entrySet().stream())
                .filter(field -> keys.add(field.getKey()))
                .forEach(fields::add);
        return fields;
    }

    private static JsonNode scalar(ScalarNode node) {
        String text = node.getValue();
        if (node.getTag().equals(Tag.NULL)) {
            return NullNode.getInstance();
        }
        // A node that is longer than its text has a tag or an anchor before it.
        boolean tagged = node.getTag().equals(Tag.STR)
                && node.getEndMark().getIndex() - node.getStartMark().getIndex() > text.length();
        if (!node.isPlain() || tagged) {
            return TextNode.valueOf(text);
        }
        if (TRUE.matcher(text).matches() || FALSE.matcher(text).matches()) {
            return BooleanNode.valueOf(TRUE.matcher(text).matches());
        }
        String digits = text.startsWith("_") ? text : text.replace("_", "");
        if (WHOLE.matcher(digits).matches()) {
            return LongNode.valueOf(Long.decode(digits));
        }
        return DECIMAL.matcher(digits).matches()
                ? DoubleNode.valueOf(Double.parseDouble(digits))
                : TextNode.valueOf(text);
    }

    private static int line(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    private BadInput invalid(int line, String cause) {
        return new BadInput(file + ":" + line + ": not valid YAML: " + cause.replaceAll("\\s+", " "));
    }
}
