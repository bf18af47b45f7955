package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.JsonEncoding;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** The table of functions, and what their calls share within one evaluation. */
public final class Functions {
    private static final int MANY = Integer.MAX_VALUE;

    private record Definition(int fewest, int most, Function<Arguments, Value> body) {}

    private static final Map<String, Definition> TABLE = Map.ofEntries(
            define("cidrhost", 2, 2, AddressFunctions::cidrHost),
            define("coalesce", 1, MANY, CollectionFunctions::coalesce),
            define("compact", 1, 1, CollectionFunctions::compact),
            define("concat", 1, MANY, CollectionFunctions::concat),
            define("contains", 2, 2, CollectionFunctions::contains),
            define("distinct", 1, 1, CollectionFunctions::distinct),
            define("element", 2, 2, CollectionFunctions::element),
            define("endswith", 2, 2, args -> Bool.of(args.string(0).endsWith(args.string(1)))),
            define("flatten", 1, 1, CollectionFunctions::flatten),
            define("format", 1, MANY, Format::format),
            define("formatlist", 1, MANY, Format::formatList),
            define("indent", 2, 2, StringFunctions::indent),
            define("join", 2, MANY, StringFunctions::join),
            define("jsonencode", 1, 1, args -> args.budget().string(JsonEncoding.encode(args.get(0), args.budget()))),
            define("keys", 1, 1, CollectionFunctions::keys),
            define("length", 1, 1, CollectionFunctions::length),
            define("lookup", 2, 3, CollectionFunctions::lookup),
            define("lower", 1, 1, args -> args.budget().string(Unicode.lower(args.string(0)))),
            define("max", 1, MANY, args -> extreme(args, 1)),
            define("merge", 0, MANY, CollectionFunctions::merge),
            define("min", 1, MANY, args -> extreme(args, -1)),
            define("range", 1, 3, CollectionFunctions::range),
            define("replace", 3, 3, StringFunctions::replace),
            define("sort", 1, 1, CollectionFunctions::sort),
            define("split", 2, 2, StringFunctions::split),
            define("startswith", 2, 2, args -> Bool.of(args.string(0).startsWith(args.string(1)))),
            define("substr", 3, 3, StringFunctions::substr),
            conversion("tolist", Type.collection(Kind.LIST, Type.ANY)),
            conversion("tonumber", Type.NUMBER),
            conversion("toset", Type.collection(Kind.SET, Type.ANY)),
            conversion("tostring", Type.STRING),
            define("trimprefix", 2, 2, StringFunctions::trimPrefix),
            define("trimspace", 1, 1, args -> args.budget().string(Unicode.trim(args.string(0)))),
            define("trimsuffix", 2, 2, StringFunctions::trimSuffix),
            define("upper", 1, 1, args -> args.budget().string(Unicode.upper(args.string(0)))),
            define("values", 1, 1, CollectionFunctions::values),
            define("yamlencode", 1, 1, args -> args.budget().string(YamlEncoding.encode(args.get(0), args.budget()))));

    private final Map<String, Regex> patterns = new HashMap<>();
    private final Budget budget;

    public Functions(Budget budget) {
        this.budget = budget;
    }

    /** These take their arguments unevaluated, so the tree runs them itself. */
    public static boolean isLazy(String name) {
        return name.equals("try") || name.equals("can");
    }

    /** Names are checked when parsing. Otherwise {@code try} would hide a function that only Terraform has. */
    public static String require(String name, int at) {
        if (!TABLE.containsKey(name) && !isLazy(name)) {
            throw new EvaluationFailure("the function " + EvaluationFailure.quote(name) + " is not supported").at(at);
        }
        return name;
    }

    public Value call(String name, List<Value> values) {
        Arguments args = new Arguments(values, budget, this::regex);
        Definition function = Objects.requireNonNull(TABLE.get(name));
        if (args.size() < function.fewest() || args.size() > function.most()) {
            int bound = args.size() < function.fewest() ? function.fewest() : function.most();
            String side = function.fewest() == function.most() ? "" : args.size() < bound ? "at least " : "at most ";
            throw new EvaluationFailure("expected " + side + bound + (bound == 1 ? " argument" : " arguments")
                    + ", but got " + args.size());
        }
        return function.body().apply(args);
    }

    /** A pattern in a loop is compiled once, and the budget is charged once. */
    private Regex regex(String source) {
        return patterns.computeIfAbsent(source, unused -> new Regex(source, budget));
    }

    private static Map.Entry<String, Definition> define(
            String name, int fewest, int most, Function<Arguments, Value> body) {
        return Map.entry(name, new Definition(fewest, most, body));
    }

    private static Map.Entry<String, Definition> conversion(String name, Type type) {
        return define(name, 1, 1, args -> Conversion.convert(args.get(0), type, args.budget()));
    }

    private static Value extreme(Arguments args, int direction) {
        Real best = args.number(0);
        for (int i = 1; i < args.size(); i++) {
            Real next = args.number(i);
            args.budget().spend(best.weight() + next.weight());
            best = next.compare(best) * direction > 0 ? next : best;
        }
        return best;
    }
}
