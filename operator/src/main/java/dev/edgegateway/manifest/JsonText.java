package dev.edgegateway.manifest;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.NullNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads JSON, with its numbers exact. */
public final class JsonText {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private JsonText() {}

    /** Every value in the text, as {@code jq} prints several in a row. */
    public static List<Element> parse(String file, String text) throws BadInput {
        List<Element> values = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(text)) {
            try {
                while (parser.nextToken() != null) {
                    values.add(value(file, parser, line(parser), 0));
                }
            } catch (JsonProcessingException e) {
                throw new BadInput(
                        file + ":" + parser.currentLocation().getLineNr() + ": not valid JSON: " + causeOf(e));
            }
        } catch (IOException | NumberFormatException e) {
            throw new BadInput(file + ": not valid JSON: " + e.getMessage());
        }
        return values;
    }

    private static Element value(String file, JsonParser parser, int line, int depth) throws IOException, BadInput {
        if (depth > Element.MAX_DEPTH) {
            throw new BadInput(file + ":" + line + ": nested more than " + Element.MAX_DEPTH + " deep");
        }
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            List<Map.Entry<String, Element>> fields = new ArrayList<>();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String key = parser.currentName();
                int keyLine = line(parser);
                parser.nextToken();
                fields.add(Map.entry(key, value(file, parser, keyLine, depth + 1)));
            }
            return Element.object(file, line, fields);
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            List<Element> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(file, parser, line(parser), depth + 1));
            }
            return Element.list(file, line, items);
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
