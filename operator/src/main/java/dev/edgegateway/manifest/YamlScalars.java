package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.resolver.Resolver;

/** Types scalars as kubectl does. SnakeYAML would take {@code y} for text, and some IPv6 addresses for numbers in base 60. */
final class YamlScalars extends Resolver {
    static final Resolver RESOLVER = new YamlScalars();

    private static final String WHOLE = "[-+]?(0x\\p{XDigit}{1,15}|0[0-7_]{0,20}|[1-9][\\d_]{0,17})";
    private static final String DECIMAL = "[-+]?(\\.\\d++|\\d[\\d_]*+(\\.[\\d_]*+)?)([eE][-+]?\\d{1,2})?";
    /** A longer number could overflow a double. */
    private static final int LONGEST_NUMBER = 200;

    @Override
    protected void addImplicitResolvers() {
        addImplicitResolver(Tag.NULL, NULL, "~nN");
        addImplicitResolver(Tag.NULL, EMPTY, null, 0);
        addImplicitResolver(Tag.MERGE, MERGE, "<");
        addImplicitResolver(Tag.BOOL, Pattern.compile("[yYnN]|" + BOOL), "yYnNtTfFoO", "false".length());
        addImplicitResolver(Tag.INT, Pattern.compile(WHOLE), "-+0123456789");
        addImplicitResolver(Tag.FLOAT, Pattern.compile(DECIMAL), "-+.0123456789", LONGEST_NUMBER);
    }

    static JsonNode valueOf(ScalarNode scalar) {
        String text = scalar.getValue();
        Tag tag = scalar.getTag();
        if (tag.equals(Tag.INT)) {
            return LongNode.valueOf(Long.decode(text.replace("_", "")));
        } else if (tag.equals(Tag.FLOAT) && text.length() <= LONGEST_NUMBER && text.matches(DECIMAL)) {
            return DoubleNode.valueOf(Double.parseDouble(text.replace("_", "")));
        } else if (tag.equals(Tag.BOOL)) {
            return BooleanNode.valueOf(text.matches("(?i)y|yes|true|on"));
        }
        return tag.equals(Tag.NULL) ? NullNode.getInstance() : TextNode.valueOf(text);
    }
}
