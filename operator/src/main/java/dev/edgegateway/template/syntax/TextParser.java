package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value.Str;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The grammar of text with interpolations and directives. It first makes a flat list, since strip markers and a
 * heredoc's indentation reach across directives, and then nests it.
 */
public final class TextParser {
    private enum Tag {
        LITERAL,
        VALUE,
        IF,
        ELSE,
        FOR,
        END
    }

    private record Piece(
            Tag tag, int at, String text, @Nullable Term term) {
        Piece with(String other) {
            return new Piece(tag, at, other, term);
        }

        Term expression() {
            return Objects.requireNonNull(term);
        }
    }

    private final Cursor in;
    private final List<Piece> pieces = new ArrayList<>();
    private final Deque<Piece> open = new ArrayDeque<>();
    private boolean stripNext;
    private int nested;

    private TextParser(Cursor in) {
        this.in = in;
    }

    public static Term file(Cursor in) {
        TextParser parser = new TextParser(in);
        while (!in.atEnd()) {
            if (!parser.sequence()) {
                parser.literal(in.position(), LiteralScanner.inFile(in));
            }
        }
        return new TextTerm(0, parser.finish());
    }

    static Term quoted(Cursor in, int at) {
        TextParser parser = new TextParser(in);
        while (!in.take("\"")) {
            if (in.atEnd() || in.at("\n") || in.at("\r")) {
                throw new EvaluationFailure("this string is not closed on its line").at(at);
            }
            if (!parser.sequence()) {
                parser.literal(in.position(), LiteralScanner.inQuotes(in));
            }
        }
        return parser.string(at);
    }

    static Term heredoc(Cursor in, int at) {
        boolean indented = in.take("-");
        String marker = in.word();
        if (marker.isEmpty() || !in.takeNewline()) {
            throw in.expected("a marker and a new line after \"<<\"");
        }
        TextParser parser = new TextParser(in);
        boolean lineStart = true;
        while (true) {
            int start = in.position();
            if (parser.sequence()) {
                lineStart = false;
                continue;
            }
            String text = LiteralScanner.inLine(in);
            if (text.isEmpty()) {
                throw new EvaluationFailure("this heredoc has no closing line " + EvaluationFailure.quote(marker))
                        .at(at);
            }
            if (lineStart && text.endsWith("\n") && Unicode.trim(text).equals(marker)) {
                // The newline is left for an enclosing object, where it ends the attribute.
                in.moveTo(in.position() - 1);
                break;
            }
            parser.literal(start, text);
            lineStart = text.endsWith("\n");
        }
        if (indented) {
            parser.removeIndentation();
        }
        return parser.string(at);
    }

    private void literal(int at, String text) {
        in.budget().spend(Budget.ALLOCATION);
        pieces.add(new Piece(Tag.LITERAL, at, stripNext ? Unicode.trimStart(text) : text, null));
        stripNext = false;
    }

    /** Reads an interpolation or a directive, if one starts here. */
    private boolean sequence() {
        int at = in.position();
        boolean interpolation = in.take("${");
        if (!interpolation && !in.take("%{")) {
            return false;
        }
        if (in.take("~") && !pieces.isEmpty()) {
            Piece last = pieces.remove(pieces.size() - 1);
            pieces.add(last.with(Unicode.trimEnd(last.text())));
        }
        boolean before = in.newlinesMatter(false);
        pieces.add(interpolation ? new Piece(Tag.VALUE, at, "", new ExpressionParser(in).expression()) : directive(at));
        stripNext = in.accept("~}");
        if (!stripNext && !in.take("}")) {
            if (in.atEnd()) {
                throw new EvaluationFailure(
                                "this " + (interpolation ? "interpolation" : "directive") + " has no closing \"}\"")
                        .at(at);
            }
            throw in.expected(interpolation && in.at(":") ? "\"}\" (write $${ for a literal ${)" : "\"}\"");
        }
        in.newlinesMatter(before);
        return true;
    }

    private Piece directive(int at) {
        if (in.acceptKeyword("if")) {
            return begin(new Piece(Tag.IF, at, "", new ExpressionParser(in).expression()));
        } else if (in.acceptKeyword("for")) {
            return begin(new Piece(Tag.FOR, at, "", new ExpressionParser(in).loopHeader()));
        } else if (in.acceptKeyword("else")) {
            begin(new Piece(Tag.ELSE, end("else", Set.of(Tag.IF), at).at(), "", null));
            return new Piece(Tag.ELSE, at, "", null);
        } else if (in.acceptKeyword("endif")) {
            end("endif", Set.of(Tag.IF, Tag.ELSE), at);
        } else if (in.acceptKeyword("endfor")) {
            end("endfor", Set.of(Tag.FOR), at);
            in.identifiers().leaveLoop();
        } else {
            throw in.expected("if, else, endif, for or endfor (write %%{ for a literal %{)");
        }
        return new Piece(Tag.END, at, "", null);
    }

    private Piece begin(Piece piece) {
        in.enter();
        open.push(piece);
        return piece;
    }

    private Piece end(String keyword, Set<Tag> closes, int at) {
        Piece innermost = open.poll();
        if (innermost == null) {
            throw new EvaluationFailure(
                            "this " + keyword + " has no " + (closes.contains(Tag.FOR) ? "for" : "if") + " before it")
                    .at(at);
        }
        if (!closes.contains(innermost.tag())) {
            throw new EvaluationFailure("expected end" + keywordOf(innermost) + ", but found " + keyword).at(at);
        }
        in.leave();
        return innermost;
    }

    private static String keywordOf(Piece opening) {
        return opening.tag() == Tag.FOR ? "for" : "if";
    }

    /** Blank lines do not count towards the common indentation, and keep their own. */
    private void removeIndentation() {
        List<Integer> lineStarts = new ArrayList<>();
        int indentation = Integer.MAX_VALUE;
        for (int i = 0; i < pieces.size(); i++) {
            if (i == 0 || pieces.get(i - 1).text().endsWith("\n")) {
                String text = pieces.get(i).text();
                int spaces = text.length() - Unicode.trimStart(text).length();
                if (spaces < text.length() || !text.endsWith("\n")) {
                    indentation = Math.min(indentation, Unicode.length(text.substring(0, spaces), in.budget()));
                    lineStarts.add(i);
                }
            }
        }
        for (int i : lineStarts) {
            String text = pieces.get(i).text();
            pieces.set(i, pieces.get(i).with(text.substring(Unicode.offset(text, indentation, in.budget()))));
        }
    }

    /** A string that is one interpolation and nothing else is that value, of whatever type. */
    private Term string(int at) {
        List<TextTerm.Part> parts = finish();
        if (pieces.size() == 1 && parts.get(0) instanceof TextTerm.Interpolation only) {
            return only.value();
        } else if (parts.size() == 1 && parts.get(0) instanceof TextTerm.Literal only) {
            return new Term.Constant(at, in.budget().string(only.text()));
        }
        return parts.isEmpty() ? new Term.Constant(at, new Str("")) : new TextTerm(at, parts);
    }

    private List<TextTerm.Part> finish() {
        Piece unclosed = open.peek();
        if (unclosed != null) {
            throw new EvaluationFailure("this " + keywordOf(unclosed) + " has no end" + keywordOf(unclosed))
                    .at(unclosed.at());
        }
        return nest();
    }

    /** Takes pieces up to and including the one that ends the current block. */
    private List<TextTerm.Part> nest() {
        List<TextTerm.Part> parts = new ArrayList<>();
        while (nested < pieces.size()) {
            Piece piece = pieces.get(nested++);
            switch (piece.tag()) {
                case LITERAL -> {
                    StringBuilder text = new StringBuilder(piece.text());
                    while (nested < pieces.size() && pieces.get(nested).tag() == Tag.LITERAL) {
                        text.append(pieces.get(nested++).text());
                    }
                    parts.add(new TextTerm.Literal(piece.at(), text.toString()));
                }
                case VALUE -> parts.add(new TextTerm.Interpolation(piece.at(), piece.expression()));
                case FOR -> parts.add(new TextTerm.For(piece.at(), piece.expression(), nest()));
                case IF -> {
                    List<TextTerm.Part> then = nest();
                    boolean hasElse = pieces.get(nested - 1).tag() == Tag.ELSE;
                    parts.add(new TextTerm.If(piece.at(), piece.expression(), then, hasElse ? nest() : List.of()));
                }
                case ELSE, END -> {
                    return parts;
                }
            }
        }
        return parts;
    }
}
