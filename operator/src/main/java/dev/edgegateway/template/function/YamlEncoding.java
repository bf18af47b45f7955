package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.JsonEncoding;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** {@code yamlencode}: block style, with quoted strings and keys. Unlike Terraform, it never folds a long string. */
final class YamlEncoding {
    private static final int INDENT = 2;
    private static final int MAX_SIMPLE_KEY_BYTES = 128;
    private static final String ESCAPED = "\0\007\b\t\n\013\f\r\033\"\\\u0085\u00a0\u2028\u2029";
    private static final String ESCAPES = "0abtnvfre\"\\N_LP";

    private final StringBuilder out = new StringBuilder();
    private final Budget budget;

    private YamlEncoding(Budget budget) {
        this.budget = budget;
    }

    static String encode(Value value, Budget budget) {
        YamlEncoding yaml = new YamlEncoding(budget);
        yaml.write(value, 0);
        yaml.startLine(0);
        boolean bare = value instanceof Null || value instanceof Bool || value instanceof Real;
        return yaml.out + (bare ? "...\n" : "");
    }

    /** Writes the value on the current line. Further lines of a collection begin at the indentation. */
    private void write(Value value, int indentation) {
        budget.spend(2);
        if (value instanceof Sequence sequence && !sequence.items().isEmpty()) {
            boolean first = true;
            for (Value item : sequence.items()) {
                if (!first) {
                    startLine(indentation);
                }
                first = false;
                emit("- ");
                write(item, indentation + INDENT);
            }
        } else if (value instanceof Mapping mapping && !mapping.entries().isEmpty()) {
            boolean first = true;
            for (Map.Entry<String, Value> entry : mapping.entries().entrySet()) {
                if (!first) {
                    startLine(indentation);
                }
                first = false;
                entry(entry.getKey(), entry.getValue(), indentation);
            }
        } else if (value instanceof Str string) {
            string(string.text(), Math.max(INDENT, indentation));
        } else if (value instanceof Sequence || value instanceof Mapping) {
            emit(value instanceof Sequence ? "[]" : "{}");
        } else {
            emit(value instanceof Null ? "null" : value.asString(budget));
        }
    }

    private void entry(String key, Value value, int indentation) {
        int inner = indentation + INDENT;
        if (key.length() > MAX_SIMPLE_KEY_BYTES
                || key.chars().anyMatch(YamlEncoding::isBreak)
                || key.getBytes(StandardCharsets.UTF_8).length > MAX_SIMPLE_KEY_BYTES) {
            emit("? ");
            string(key, inner);
            startLine(indentation);
            emit(": ");
            write(value, inner);
            return;
        }
        string(key, inner);
        emit(":");
        if (value instanceof Sequence sequence && !sequence.items().isEmpty()) {
            inner = indentation;
            startLine(inner);
        } else if (value instanceof Mapping mapping && !mapping.entries().isEmpty()) {
            startLine(inner);
        } else {
            emit(" ");
        }
        write(value, inner);
    }

    private void string(String text, int indentation) {
        budget.spend(Budget.ALLOCATION + 3L * text.length());
        if (text.contains("\n") && fitsBlock(text)) {
            block(text, indentation);
            return;
        }
        // A byte order mark at the start makes Terraform escape every character.
        boolean all = text.startsWith("\uFEFF");
        out.append('"');
        text.codePoints().forEach(c -> {
            if (all || !isPrintable(c) || isBreak(c) || c == '"' || c == '\\') {
                emit(escape(c));
            } else {
                out.appendCodePoint(c);
            }
        });
        emit("\"");
    }

    private static String escape(int c) {
        int named = ESCAPED.indexOf(c);
        if (named >= 0) {
            return "\\" + ESCAPES.charAt(named);
        }
        return (c <= 0xFF ? "\\x" : c <= 0xFFFF ? "\\u" : "\\U")
                + Unicode.upper(JsonEncoding.hex(c, c <= 0xFF ? 2 : c <= 0xFFFF ? 4 : 8));
    }

    private static boolean fitsBlock(String text) {
        for (int i = 0; i < text.length(); i++) {
            boolean endsLine = i + 1 == text.length() || isBreak(text.charAt(i + 1));
            if (!isPrintable(text.charAt(i)) || (text.charAt(i) == ' ' && endsLine)) {
                return false;
            }
        }
        return true;
    }

    private void block(String text, int indentation) {
        int last = text.length() - 1;
        emit(text.charAt(0) == ' ' || isBreak(text.charAt(0)) ? "|" + INDENT : "|");
        emit(!isBreak(text.charAt(last)) ? "-\n" : last == 0 || isBreak(text.charAt(last - 1)) ? "+\n" : "\n");
        for (int i = 0; i <= last; i++) {
            if (!isBreak(text.charAt(i)) && (i == 0 || isBreak(text.charAt(i - 1)))) {
                emit(" ".repeat(indentation));
            }
            out.append(text.charAt(i));
        }
    }

    private void startLine(int indentation) {
        emit((isBreak(out.charAt(out.length() - 1)) ? "" : "\n") + " ".repeat(indentation));
    }

    private void emit(String text) {
        budget.append(out, text);
    }

    private static boolean isBreak(int c) {
        return c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
    }

    private static boolean isPrintable(int c) {
        return c == '\n'
                || (c >= ' ' && c < 0x7F)
                || (c >= 0xA0 && c < 0xD800)
                || (c >= 0xE000 && c <= 0xFFFD && c != 0xFEFF);
    }
}
