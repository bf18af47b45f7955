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

/** Reads JSON with Jackson, and keeps the line of each value. Numbers stay exact. */
public final class JsonText {
    static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private JsonText() {}

    /** Reads an answer of the API server. */
    public static List<Element> parse(String path, String text) throws BadInput {
        return parse(path, text, new InputLimits(false));
    }

    /** Reads every value in a user's file, since {@code jq} prints several in a row. */
    public static List<Element> parseFile(String file, String text) throws BadInput {
        return parse(file, text, new InputLimits(true));
    }

    static List<Element> parse(String file, String text, InputLimits limits) throws BadInput {
        List<Element> values = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(text)) {
            try {
                while (parser.nextToken() != null) {
                    values.add(value(file, parser, line(parser), 0, limits));
                }
            } catch (StreamConstraintsException e) {
                StreamReadConstraints most = parser.streamReadConstraints();
                throw new BadInput(file + ":" + line(parser) + ": passes the limit of " + most.getMaxStringLength()
                        + " characters for a string, " + most.getMaxNameLength() + " for a key, or "
                        + most.getMaxNumberLength() + " for a number");
            } catch (JsonProcessingException e) {
                throw new BadInput(
                        file + ":" + parser.currentLocation().getLineNr() + ": not valid JSON: " + causeOf(e));
            }
        } catch (IOException | NumberFormatException e) {
            throw new BadInput(file + ": not valid JSON: " + e.getMessage());
        }
        return values;
    }

    private static Element value(String file, JsonParser parser, int line, int depth, InputLimits limits)
            throws IOException, BadInput {
        InputLimits.requireShallow(depth, file, line);
        limits.count(1, 0, file, line);
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            List<Map.Entry<String, Element>> fields = new ArrayList<>();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String key = parser.currentName();
                int keyLine = line(parser);
                parser.nextToken();
                fields.add(Map.entry(key, value(file, parser, keyLine, depth + 1, limits)));
            }
            return Element.object(file, line, fields);
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            List<Element> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(file, parser, line(parser), depth + 1, limits));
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

    /** Gives Jackson's message without the advice on its own settings. */
    private static String causeOf(JsonProcessingException e) {
        return String.valueOf(e.getOriginalMessage())
                .replaceFirst(
                        "(?s)( \\((not recognized|start marker|for \\w+ starting|consider)|: enable `|\\n).*", "");
    }
}
