package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.Map;

/** {@code jsonencode}: compact, with sorted keys, and with HTML's special characters escaped. */
public final class JsonEncoding {
    private JsonEncoding() {}

    public static String encode(Value value, Budget budget) {
        StringBuilder out = new StringBuilder();
        write(value, out, budget);
        return out.toString();
    }

    private static void write(Value value, StringBuilder out, Budget budget) {
        budget.spend(1);
        if (value instanceof Str string) {
            writeString(string.text(), out, budget);
        } else if (value instanceof Sequence sequence) {
            out.append('[');
            String before = "";
            for (Value item : sequence.items()) {
                write(item, out.append(before), budget);
                before = ",";
            }
            out.append(']');
        } else if (value instanceof Mapping mapping) {
            out.append('{');
            String before = "";
            for (Map.Entry<String, Value> entry : mapping.entries().entrySet()) {
                writeString(entry.getKey(), out.append(before), budget);
                write(entry.getValue(), out.append(':'), budget);
                before = ",";
            }
            out.append('}');
        } else if (value instanceof Real number && number.infinite()) {
            throw new EvaluationFailure("JSON has no infinity");
        } else {
            budget.append(out, value instanceof Null ? "null" : value.asString(budget));
        }
        Budget.requireRoom(out.length());
    }

    private static void writeString(String text, StringBuilder out, Budget budget) {
        // An escape is six times as long as its character, so the budget is charged before the text is built.
        budget.spend(text.length() * 2L);
        budget.append(out, quote(text));
    }

    public static String quote(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int named = "\"\\\b\f\n\r\t".indexOf(c);
            if (named >= 0) {
                out.append('\\').append("\"\\bfnrt".charAt(named));
            } else if (c < ' ' || c == '<' || c == '>' || c == '&' || c == 0x2028 || c == 0x2029) {
                out.append("\\u").append(hex(c, 4));
            } else {
                out.append(c);
            }
        }
        return out.append('"').toString();
    }

    public static String hex(int value, int digits) {
        String hex = Integer.toHexString(value);
        return "0".repeat(digits - hex.length()) + hex;
    }
}
