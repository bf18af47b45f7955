package dev.edgegateway.manifest;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads JSON, with its numbers exact. */
public final class JsonText {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private JsonText() {}

    /** An answer of the API server. */
    public static List<Element> parse(String path, String text) throws BadInput {
        return parse(path, text, Allowance.unlimited());
    }

    /** Every value in a user's file, as {@code jq} prints several in a row. */
    public static List<Element> parseFile(String file, String text) throws BadInput {
        return parse(file, text, Allowance.forFiles());
    }

    static List<Element> parse(String file, String text, Allowance allowance) throws BadInput {
        List<Element> values = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(text)) {
            try {
                while (parser.nextToken() != null) {
                    values.add(value(file, parser, line(parser), 0, allowance));
                }
            } catch (StreamConstraintsException e) {
                StreamReadConstraints limits = parser.streamReadConstraints();
                throw new BadInput(file + ":" + line(parser) + ": passes the limit of " + limits.getMaxStringLength()
                        + " characters for a string, " + limits.getMaxNameLength() + " for a key, or "
                        + limits.getMaxNumberLength() + " for a number");
            } catch (JsonProcessingException e) {
                throw new BadInput(
                        file + ":" + parser.currentLocation().getLineNr() + ": not valid JSON: " + causeOf(e));
            }
        } catch (IOException | NumberFormatException e) {
            throw new BadInput(file + ": not valid JSON: " + e.getMessage());
        }
        return values;
    }

    private static Element value(String file, JsonParser parser, int line, int depth, Allowance allowance)
            throws IOException, BadInput {
        Allowance.requireShallow(depth, file, line);
        allowance.spend(1, 0, file, line);
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            List<Map.Entry<String, Element>> fields = new ArrayList<>();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String key = parser.currentName();
                int keyLine = line(parser);
                parser.nextToken();
                fields.add(Map.entry(key, value(file, parser, keyLine, depth + 1, allowance)));
            }
            return Element.object(file, line, fields);
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            List<Element> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(file, parser, line(parser), depth + 1, allowance));
            }
            return Element.list(file, line, items);
        }
        if (parser.hasToken(JsonToken.VALUE_STRING)) {
            return Element.scalar(file, line, TextNode.valueOf(parser.getText()));
        }
        JsonNode scalar = parser.hasToken(JsonToken.VALUE_NULL) ? NullNode.getInstance() : JSON.readTree(parser);
        return Element.scalar(file, line, scalar);
    }

    private static int line(JsonParser parser) {
        return parser.currentTokenLocation().getLineNr();
    }

    /** Without Jackson's advice on its own settings. */
    private static String causeOf(JsonProcessingException e) {
        return String.valueOf(e.getOriginalMessage())
                .replaceFirst(
                        "(?s)( \\((not recognized|start marker|for \\w+ starting|consider)|: enable `|\\n).*", "");
    }
}
