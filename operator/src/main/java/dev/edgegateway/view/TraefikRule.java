package dev.edgegateway.view;

import dev.edgegateway.model.Audience;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A rule of Traefik, such as {@code Host(`a.example.com`) && ClientIP(`10.0.0.0/8`)}, read for its names and clients. */
final class TraefikRule {
    private static final Pattern TOKEN = Pattern.compile("`[^`]*+`|\"[^\"]*+\"|\\w++|[!()]|&&|\\|\\|");
    private static final Set<String> NAMING = Set.of("host", "hostheader", "hostsni");
    private static final int MAX_DEPTH = 100;
    /** Each name takes one pass over the rule, so a longer rule with a ClientIP is not worked out. */
    private static final int MAX_TOKENS = 1000;

    /** A part of the rule. It gives the clients whose requests for a name could match that part. */
    private interface Condition extends Function<String, Audience> {}

    private final List<String> tokens;
    private final List<String> hosts = new ArrayList<>();
    private final Condition whole;
    private final boolean limitsClients;
    private int next;
    private boolean tooDeep;

    TraefikRule(String rule) {
        tokens = TOKEN.matcher(rule).results().map(MatchResult::group).toList();
        limitsClients = tokens.stream().anyMatch("ClientIP"::equalsIgnoreCase);
        whole = joined("||", false, 0);
    }

    /** A name under a negation is not one that the rule serves. Neither is the * that stands for any SNI. */
    List<String> hosts() {
        return hosts;
    }

    Audience clientsOf(String host) {
        if (!limitsClients) {
            return Audience.EVERYONE;
        }
        if (tokens.size() > MAX_TOKENS || tooDeep || next < tokens.size()) {
            return Audience.LAN;
        }
        return whole.apply(host);
    }

    /** Under a negation, "and" and "or" change places. */
    private Condition joined(String operator, boolean negated, int depth) {
        List<Condition> parts = new ArrayList<>();
        do {
            parts.add(operator.equals("||") ? joined("&&", negated, depth) : term(negated, depth));
        } while (take(operator));
        boolean any = operator.equals("||") != negated;
        return host -> parts.stream()
                .map(part -> part.apply(host))
                .reduce(any ? Audience::union : Audience::intersection)
                .orElseThrow();
    }

    private Condition term(boolean outer, int depth) {
        boolean negated = outer;
        while (take("!")) {
            negated = !negated;
        }
        tooDeep |= depth > MAX_DEPTH;
        if (!tooDeep && take("(")) {
            Condition group = joined("||", negated, depth + 1);
            take(")");
            return group;
        }
        String matcher = next < tokens.size() ? tokens.get(next++).toLowerCase(Locale.ROOT) : "";
        List<String> arguments = new ArrayList<>();
        take("(");
        while (next < tokens.size() && "`\"".indexOf(tokens.get(next).charAt(0)) >= 0) {
            String quoted = tokens.get(next++);
            arguments.add(quoted.substring(1, quoted.length() - 1));
        }
        take(")");
        return matcher(matcher, arguments, negated);
    }

    private Condition matcher(String matcher, List<String> arguments, boolean negated) {
        if (matcher.equals("clientip")) {
            Audience clients = AudienceRule.ofController(arguments, negated ? Exposure::allBut : listed -> listed, "")
                    .audience();
            return host -> clients;
        }
        if (NAMING.contains(matcher) && !negated && !arguments.contains("*")) {
            hosts.addAll(arguments);
            return host -> arguments.stream().anyMatch(host::equalsIgnoreCase) ? Audience.EVERYONE : Audience.NOBODY;
        }
        return host -> Audience.EVERYONE;
    }

    private boolean take(String token) {
        boolean found = next < tokens.size() && tokens.get(next).equals(token);
        next += found ? 1 : 0;
        return found;
    }
}
