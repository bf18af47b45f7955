package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Set;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.Tag;

/** What a scalar means to kubectl, which reads YAML 1.1: {@code no} is false, and {@code 010} is eight. */
final class YamlScalars {
    private static final Set<String> NULL = Set.of("", "~", "null", "Null", "NULL");
    private static final Set<String> TRUE =
            Set.of("y", "Y", "yes", "Yes", "YES", "true", "True", "TRUE", "on", "On", "ON");
    private static final Set<String> FALSE =
            Set.of("n", "N", "no", "No", "NO", "false", "False", "FALSE", "off", "Off", "OFF");
    private static final Pattern WHOLE = Pattern.compile("[-+]?(0x\\p{XDigit}{1,15}|0[0-7]{0,20}|[1-9]\\d{0,17})");
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\.\\d++|\\d++(\\.\\d*+)?)([eE][-+]?\\d{1,2})?");
    /** More digits than this overflow a double. */
    private static final int LONGEST_NUMBER = 308;

    private YamlScalars() {}

    static JsonNode valueOf(ScalarEvent scalar) {
        String text = scalar.getValue();
        if (Tag.NULL.getValue().equals(scalar.getTag())) {
            return NullNode.getInstance();
        }
        if (!scalar.isPlain() || Tag.STR.getValue().equals(scalar.getTag()) || text.length() > LONGEST_NUMBER) {
            return TextNode.valueOf(text);
        }
        if (NULL.contains(text)) {
            return NullNode.getInstance();
        }
        if (TRUE.contains(text) || FALSE.contains(text)) {
            return BooleanNode.valueOf(TRUE.contains(text));
        }
        return "+-.0123456789".indexOf(text.charAt(0)) < 0 ? TextNode.valueOf(text) : numberOrText(text);
    }

    private static JsonNode numberOrText(String text) {
        String digits = text.replace("_", "");
        if (WHOLE.matcher(digits).matches()) {
            return LongNode.valueOf(Long.decode(digits));
        }
        return DECIMAL.matcher(digits).matches()
                ? DoubleNode.valueOf(Double.parseDouble(digits))
                : TextNode.valueOf(text);
    }
}
