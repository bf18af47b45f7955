package dev.edgegateway.template.value;

import java.util.Set;
import java.util.stream.Collectors;

/**
 * An error in parsing or evaluating. It has no stack trace, since {@code try} and {@code can} catch many of them. Its
 * position is set by the innermost term that has one.
 */
public final class EvaluationFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int QUOTED_LENGTH = 60;
    static final int LISTED_CHOICES = 12;
    /** The steps charged for each level that a failure passes. Throwing is slow, and a template can do it in a loop. */
    private static final int UNWINDING = 25;

    private String reason;
    private int offset = -1;
    private boolean catchable = true;
    private transient Type type = Type.ANY;

    public EvaluationFailure(String reason) {
        super(null, null, false, false);
        this.reason = reason;
    }

    /** A failure that Terraform would not have, such as a limit. If {@code try} caught it, the outputs would differ. */
    public static EvaluationFailure uncatchable(String reason) {
        EvaluationFailure failure = new EvaluationFailure(reason);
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
        return names.stream()
                .map(EvaluationFailure::quote)
                .sorted()
                .collect(Collectors.joining(", ", " (there are: ", ")"));
    }

    public EvaluationFailure at(int position) {
        if (offset < 0) {
            offset = position;
        }
        return this;
    }

    public EvaluationFailure within(String context) {
        reason = context + ": " + reason;
        return this;
    }

    public EvaluationFailure typed(Type intended) {
        type = intended;
        return this;
    }

    /** The type that the failed expression would have had. A conditional's type depends on both of its branches. */
    public Type type() {
        return type;
    }

    /** Charges the budget for passing one level of the tree, and sets the position if there is none. */
    public EvaluationFailure leaving(int position, Budget budget) {
        if (catchable) {
            budget.spend(UNWINDING);
        }
        return at(position);
    }

    /** Charges the budget for catching this failure, or throws it again if it may not be caught. */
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
