package dev.edgegateway.view;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the names out of a rule of Traefik, such as {@code Host(`a.example.com`) && PathPrefix(`/api`)}. */
final class TraefikRule {
    private static final Pattern TOKEN = Pattern.compile("`[^`]*+`|\"[^\"]*+\"|\\w++|[!()]");
    private static final Set<String> NAMING = Set.of("host", "hostheader", "hostsni");

    /** What a pair of parentheses is: the arguments of this matcher, or a group if that is empty. */
    private record Scope(String matcher, boolean negated) {}

    private TraefikRule() {}

    /** A name under a negation is not one that the rule serves. Neither is the * that stands for any SNI. */
    static List<String> hosts(String rule) {
        List<String> hosts = new ArrayList<>();
        Deque<Scope> scopes = new ArrayDeque<>(List.of(new Scope("", false)));
        String matcher = "";
        boolean negation = false;
        for (Matcher tokens = TOKEN.matcher(rule); tokens.find() && !scopes.isEmpty(); ) {
            String token = tokens.group();
            Scope scope = scopes.element();
            switch (token.charAt(0)) {
                case '!' -> negation = !negation;
                case '(' -> {
                    scopes.push(new Scope(matcher, scope.negated() != negation));
                    matcher = "";
                    negation = false;
                }
                case ')' -> scopes.pop();
                case '`', '"' -> {
                    String name = token.substring(1, token.length() - 1);
                    if (NAMING.contains(scope.matcher()) && !scope.negated() && !name.equals("*")) {
                        hosts.add(name);
                    }
                }
                default -> matcher = token.toLowerCase(Locale.ROOT);
            }
        }
        return hosts;
    }
}
