package dev.edgegateway.template.value;

import java.util.Set;
import java.util.stream.Collectors;

/**
 * An error on its way up the tree. It has no stack trace, as {@code try} and {@code can} make failing routine, and it
 * is filled in as it goes, by the first term that knows a position.
 */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int QUOTED_LENGTH = 60;
    static final int LISTED_CHOICES = 12;
    /** The steps that a level of unwinding takes. It is slow, and a template can make it happen in a loop. */
    private static final int UNWINDING = 25;

    private String reason;
    private int offset = -1;
    private boolean catchable = true;
    private transient Type type = Type.ANY;

    public Failure(String reason) {
        super(null, null, false, false);
        this.reason = reason;
    }

    /** For a limit or a gap of our own. Were {@code try} to catch it, the output would differ from Terraform's. */
    public static Failure uncatchable(String reason) {
        Failure failure = new Failure(reason);
        failure.catchable = false;
        return failure;
    }

    /** User text for a message, which ends up in a status field and so must be short and on one line. */
    public static String quote(String text) {
        return text.length() > QUOTED_LENGTH
                ? JsonEncoding.quote(text.substring(0, text.offsetByCodePoints(0, QUOTED_LENGTH / 2))) + "..."
                : JsonEncoding.quote(text);
    }

    public static String choices(Set<String> names) {
        if (names.isEmpty() || names.size() > LISTED_CHOICES) {
            return "";
        }
        return names.stream().map(Failure::quote).sorted().collect(Collectors.joining(", ", " (there are: ", ")"));
    }

    public Failure at(int position) {
        if (offset < 0) {
            offset = position;
        }
        return this;
    }

    public Failure within(String context) {
        reason = context + ": " + reason;
        return this;
    }

    public Failure typed(Type intended) {
        type = intended;
        return this;
    }

    /** What the failed expression would have been. A branch that is not taken still shapes a conditional's type. */
    public Type type() {
        return type;
    }

    /** Passes through one level of the tree. */
    public Failure leaving(int position, Budget budget) {
        if (catchable) {
            budget.spend(UNWINDING);
        }
        return at(position);
    }

    /** Ends here, for a construct that carries on past a failure, unless nothing may catch it. */
    public void absorb(Budget budget) {
        if (!catchable) {
            throw this;
        }
        budget.spend(UNWINDING);
    }

    public int offset() {
        return offset;
    }

    public String reason() {
        return reason;
    }
}
