package dev.edgegateway.render;

import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.UserTemplate;
import dev.edgegateway.template.Expression;
import dev.edgegateway.template.TemplateException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds a user's {@code vars} and {@code expressions} to our variables. */
final class UserVariables {
    private static final Pattern NAME = Pattern.compile("[A-Za-z_][-\\w]*");

    private UserVariables() {}

    /** A user's variable may take the name of one of ours. Its own expression then still sees ours. */
    static Result<Map<String, @Nullable Object>> add(UserTemplate template, Map<String, Object> ours) {
        Map<String, @Nullable Object> variables = new HashMap<>(ours);
        variables.putAll(template.vars());
        Optional<String> badName = Stream.concat(
                        template.vars().keySet().stream(), template.expressions().keySet().stream())
                .filter(name -> !NAME.matcher(name).matches())
                .findFirst();
        if (badName.isPresent()) {
            return invalid(": " + Problem.quote(badName.get()) + " cannot be the name of a variable");
        }
        String name = "";

        Expression.Batch batch = new Expression.Batch();
        try {
            Map<String, Expression> waiting = new TreeMap<>();
            for (Map.Entry<String, String> expression : template.expressions().entrySet()) {
                name = expression.getKey();
                waiting.put(name, Expression.parse(expression.getValue()));
            }
            while (!waiting.isEmpty()) {
                Optional<Map.Entry<String, Expression>> next = waiting.entrySet().stream()
                        .filter(entry -> entry.getValue().variables().stream()
                                .noneMatch(used -> !used.equals(entry.getKey()) && waiting.containsKey(used)))
                        .findFirst();
                if (next.isEmpty()) {
                    return invalid(
                            ".expressions: " + Problem.some(waiting.keySet()) + " depend on each other in a circle");
                }
                name = next.get().getKey();
                Object value = next.get().getValue().evaluate(variables, batch);
                variables.put(name, value);
                waiting.remove(name);
            }
            return Result.ok(variables);
        } catch (TemplateException e) {
            return invalid(".expressions." + name + ", " + e.getMessage());
        }
    }

    private static <T> Result<T> invalid(String detail) {
        return Result.failed(Reason.TEMPLATE_INVALID, "spec.template" + detail);
    }
}
