package dev.edgegateway.manifest;

import dev.edgegateway.model.BadInput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/** Reads YAML as kubectl does. It builds on the parser's events, so that a limit holds before memory is spent. */
final class YamlText {
    private static final Pattern BARE_STAR = Pattern.compile("[\\s\\[,]\\*\\.");
    private static final Pattern JSON_START = Pattern.compile("\\s*+[{\\[]");

    /** A value that aliases may repeat, and what each repetition counts as. */
    private record Anchor(Element value, long values, long characters, int height) {}

    private final String file;
    private final String text;
    private final Allowance allowance;
    private final Parser parser;
    private final Map<String, Anchor> anchors = new HashMap<>();
    private final Set<String> openAnchors = new HashSet<>();
    private int deepest;

    private YamlText(String file, String text, Allowance allowance) {
        this.file = file;
        this.text = text;
        this.allowance = allowance;
        this.parser = new ParserImpl(new WholeTextReader(text), new LoaderOptions());
    }

    /** Hands on each document in turn. JSON is read as JSON, since it allows tabs and escapes that YAML does not. */
    static void parse(String file, String text, Allowance allowance, Consumer<Element> documents) throws BadInput {
        if (file.endsWith(".json") || JSON_START.matcher(text).lookingAt()) {
            try {
                JsonText.parse(file, text, allowance).forEach(documents);
                return;
            } catch (BadInput asJson) {
                if (file.endsWith(".json") || allowance.isSpent()) {
                    throw asJson;
                }
            }
        }
        new YamlText(file, text, allowance).read(documents);
    }

    private void read(Consumer<Element> documents) throws BadInput {
        refuseControlCharacters();
        try {
            while (!allowance.isSpent() && !parser.checkEvent(Event.ID.StreamEnd)) {
                if (parser.getEvent().is(Event.ID.DocumentStart)) {
                    documents.accept(value(nextLine(), 0));
                    anchors.clear();
                }
            }
        } catch (MarkedYAMLException e) {
            Mark mark = e.getProblemMark() != null ? e.getProblemMark() : e.getContextMark();
            int line = mark == null ? 0 : mark.getLine();
            throw invalid(line + 1, causeOf(line, e.getProblem()));
        } catch (YAMLException | NumberFormatException e) {
            throw new BadInput(file + ": not valid YAML: " + e.getMessage());
        }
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

    /** The parser's words for two common mistakes do not name them. It notices the second only on the next line. */
    private String causeOf(int index, String problem) {
        if (text.lines().skip(index).limit(1).anyMatch(BARE_STAR.asPredicate())) {
            return "a name that starts with * needs quotes, as in \"*.example.com\"";
        }
        return text.lines().skip(Math.max(0, index - 1)).limit(2).anyMatch(line -> line.contains(":\u00a0"))
                ? "a colon on this line or the one before is followed by a no-break space. Type a plain one"
                : problem;
    }

    private Element value(int line, int depth) throws BadInput {
        NodeEvent event = (NodeEvent) parser.getEvent();
        String anchor = event.getAnchor();
        if (event instanceof AliasEvent) {
            return alias(anchor, line, depth);
        }
        if (anchor == null) {
            return content(event, line, depth);
        }
        long values = allowance.values();
        long characters = allowance.characters();
        int deepestBefore = deepest;
        deepest = depth;
        openAnchors.add(anchor);
        Element value = content(event, line, depth);
        openAnchors.remove(anchor);
        anchors.put(
                anchor,
                new Anchor(value, allowance.values() - values, allowance.characters() - characters, deepest - depth));
        deepest = Math.max(deepest, deepestBefore);
        return value;
    }

    private Element alias(String name, int line, int depth) throws BadInput {
        Anchor anchor = anchors.get(name);
        if (openAnchors.contains(name)) {
            throw invalid(line, "its aliases expand too far");
        }
        if (anchor == null) {
            throw invalid(line, causeOf(line - 1, "found undefined alias " + name));
        }
        reach(depth + anchor.height(), line);
        allowance.spend(anchor.values(), anchor.characters(), file, line);
        return anchor.value().at(line);
    }

    private Element content(NodeEvent event, int line, int depth) throws BadInput {
        reach(depth, line);
        if (event instanceof ScalarEvent scalar) {
            allowance.spend(1, scalar.getValue().length(), file, line);
            return Element.scalar(file, line, YamlScalars.valueOf(scalar));
        }
        allowance.spend(1, 0, file, line);
        if (event.is(Event.ID.MappingStart)) {
            return Element.object(file, line, fields(depth));
        }
        List<Element> items = new ArrayList<>();
        while (!parser.checkEvent(Event.ID.SequenceEnd)) {
            items.add(value(nextLine(), depth + 1));
        }
        parser.getEvent();
        return Element.list(file, line, items);
    }

    private List<Map.Entry<String, Element>> fields(int depth) throws BadInput {
        List<Map.Entry<String, Element>> fields = new ArrayList<>();
        List<Element> merged = new ArrayList<>();
        while (!parser.checkEvent(Event.ID.MappingEnd)) {
            int line = nextLine();
            if (parser.peekEvent() instanceof ScalarEvent key
                    && key.isPlain()
                    && key.getValue().equals("<<")) {
                parser.getEvent();
                Element value = value(line, depth + 1);
                merged.addAll(value.json().isArray() ? value.items() : List.of(value));
            } else {
                fields.add(Map.entry(key(line, depth), value(line, depth + 1)));
            }
        }
        parser.getEvent();
        if (!merged.isEmpty()) {
            merge(merged, fields);
        }
        return fields;
    }

    private String key(int line, int depth) throws BadInput {
        if (parser.peekEvent() instanceof ScalarEvent key && key.getAnchor() == null) {
            parser.getEvent();
            allowance.spend(0, key.getValue().length(), file, line);
            return YamlScalars.valueOf(key).asText();
        }
        Element key = value(line, depth + 1);
        if (key.json().isContainerNode()) {
            throw invalid(line, "a key must be text. If this is a Helm template, run helm template first");
        }
        return key.json().asText();
    }

    private void merge(List<Element> others, List<Map.Entry<String, Element>> fields) throws BadInput {
        Set<String> keys = new HashSet<>();
        fields.forEach(field -> keys.add(field.getKey()));
        for (Element other : others) {
            allowance.spend(other.fields().size(), 0, file, other.line());
            other.fields().entrySet().stream()
                    .filter(field -> keys.add(field.getKey()))
                    .forEach(fields::add);
        }
    }

    private void reach(int depth, int line) throws BadInput {
        Allowance.requireShallow(depth, file, line);
        deepest = Math.max(deepest, depth);
    }

    private int nextLine() {
        return parser.peekEvent().getStartMark().getLine() + 1;
    }

    private BadInput invalid(int line, String cause) {
        String shown = cause.length() > 200 ? cause.substring(0, 200) + "..." : cause;
        return new BadInput(file + ":" + line + ": not valid YAML: " + shown.replaceAll("\\s+", " "));
    }
}
