package dev.edgegateway.manifest;

import dev.edgegateway.model.BadInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/** Reads YAML with SnakeYAML, and gives its scalars the types that kubectl gives them. */
final class YamlText {
    private static final Pattern BARE_STAR = Pattern.compile("[\\s\\[,]\\*\\.");
    private static final Pattern JSON_START = Pattern.compile("\\s*+[{\\[]");

    private final String file;
    private final String text;
    private final InputLimits limits;
    /** The line at which a limit is reported. The nodes behind an alias have the earlier lines of their anchor. */
    private int furthestLine;

    private YamlText(String file, String text, InputLimits limits) {
        this.file = file;
        this.text = text;
        this.limits = limits;
    }

    /** Hands on each document in turn. JSON is read as JSON, since it allows tabs and escapes that YAML does not. */
    static void parse(String file, String text, InputLimits limits, Consumer<Element> documents) throws BadInput {
        if (file.endsWith(".json") || JSON_START.matcher(text).lookingAt()) {
            try {
                JsonText.parse(file, text, limits).forEach(documents);
                return;
            } catch (BadInput asJson) {
                if (file.endsWith(".json") || limits.isExceeded()) {
                    throw asJson;
                }
            }
        }
        new YamlText(file, text, limits).read(documents);
    }

    private void read(Consumer<Element> documents) throws BadInput {
        refuseControlCharacters();
        // A tag makes no object here, so every tag may pass. InputLimits bounds the aliases and the depth.
        LoaderOptions options = new LoaderOptions();
        options.setTagInspector(tag -> true);
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        options.setNestingDepthLimit(Integer.MAX_VALUE);
        WholeTextReader reader = new WholeTextReader(text);
        BoundedParser parser = new BoundedParser(reader, options);
        Composer composer = new Composer(parser, YamlScalars.RESOLVER, options);
        try {
            while (!limits.isExceeded() && composer.checkNode()) {
                Node document = composer.getNode();
                documents.accept(element(document, lineOf(document), 0));
            }
        } catch (MarkedYAMLException e) {
            int line = (e.getProblemMark() == null ? reader.getMark() : e.getProblemMark()).getLine() + 1;
            throw invalid(line, causeOf(line, e.getProblem()));
        } catch (YAMLException | IllegalArgumentException e) {
            int line = reader.getLine() + 1;
            InputLimits.requireShallow(parser.depth, file, line);
            limits.count(parser.nodes / 2, 0, file, line);
            throw invalid(line, String.valueOf(e.getMessage()));
        }
    }

    private Element element(Node node, int line, int depth) throws BadInput {
        furthestLine = Math.max(furthestLine, line);
        InputLimits.requireShallow(depth, file, furthestLine);
        limits.count(1, node instanceof ScalarNode scalar ? scalar.getValue().length() : 0, file, furthestLine);
        if (node.isTwoStepsConstruction()) {
            throw invalid(line, "its aliases expand too far");
        }
        if (node instanceof MappingNode mapping) {
            return Element.object(file, line, fields(mapping, depth + 1));
        }
        if (node instanceof SequenceNode sequence) {
            List<Element> items = new ArrayList<>();
            for (Node item : sequence.getValue()) {
                items.add(element(item, lineOf(item), depth + 1));
            }
            return Element.list(file, line, items);
        }
        return Element.scalar(file, line, YamlScalars.valueOf((ScalarNode) node));
    }

    private List<Map.Entry<String, Element>> fields(MappingNode mapping, int depth) throws BadInput {
        List<Map.Entry<String, Element>> fields = new ArrayList<>();
        List<Element> merged = new ArrayList<>();
        for (NodeTuple field : mapping.getValue()) {
            if (!(field.getKeyNode() instanceof ScalarNode key)) {
                throw invalid(
                        lineOf(field.getKeyNode()),
                        "a key must be text. If this is a Helm template, run helm template first");
            }
            limits.count(0, key.getValue().length(), file, furthestLine);
            Element value = element(field.getValueNode(), lineOf(key), depth);
            if (key.getTag().equals(Tag.MERGE)) {
                merged.addAll(value.json().isArray() ? value.items() : List.of(value));
            } else {
                fields.add(Map.entry(YamlScalars.valueOf(key).asText(), value));
            }
        }
        if (!merged.isEmpty()) {
            Set<String> keys = new HashSet<>();
            fields.forEach(field -> keys.add(field.getKey()));
            merged.stream()
                    .flatMap(other -> other.fields().entrySet().stream())
                    .filter(field -> keys.add(field.getKey()))
                    .forEach(fields::add);
        }
        return fields;
    }

    private static int lineOf(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    private void refuseControlCharacters() throws BadInput {
        int line = 1;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!StreamReader.isPrintable(c) && !Character.isSurrogate(c)) {
                throw invalid(line, "it has the control character U+%04X".formatted((int) c));
            }
            line += c == '\n' ? 1 : 0;
        }
    }

    /** Names two common mistakes that the parser's words do not. It notices the second only on the next line. */
    private String causeOf(int line, String problem) {
        if (text.lines().skip(line - 1).limit(1).anyMatch(BARE_STAR.asPredicate())) {
            return "a name that starts with * needs quotes, as in \"*.example.com\"";
        }
        return text.lines().skip(Math.max(0, line - 2)).limit(2).anyMatch(near -> near.contains(":\u00a0"))
                ? "a colon on this line or the one before is followed by a no-break space. Type a plain one"
                : problem;
    }

    private BadInput invalid(int line, String cause) {
        String shown = cause.length() > 200 ? cause.substring(0, 200) + "..." : cause;
        return new BadInput(file + ":" + line + ": not valid YAML: " + shown.replaceAll("\\s+", " "));
    }

    /** Stops a document that is past a limit before SnakeYAML has built all of it in memory. */
    private static final class BoundedParser extends ParserImpl {
        private int depth;
        /** The keys and values of the current document. There are at most as many keys as values. */
        private int nodes;

        BoundedParser(StreamReader reader, LoaderOptions options) {
            super(reader, options);
        }

        @Override
        public Event getEvent() {
            Event event = super.getEvent();
            depth += event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
            nodes = event.is(Event.ID.DocumentStart) ? 0 : nodes + (event instanceof NodeEvent ? 1 : 0);
            if (depth > InputLimits.MAX_DEPTH || nodes / 2 > InputLimits.MAX_VALUES) {
                throw new YAMLException("too large");
            }
            return event;
        }
    }
}
