package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.ServerSpec;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.Target;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Parses the kinds of field that recur in a spec, naming the field in what it throws. */
final class SpecFields {
    private SpecFields() {}

    static Port port(String field, int number) {
        return InvalidValue.at(field, () -> new Port(number));
    }

    static Target target(String section, int port, String proxyProtocol) {
        return new Target(
                port(section + ".targetPort", port),
                choice(section + ".proxyProtocol", proxyProtocol, Target.ProxyProtocol.class));
    }

    static <E extends Enum<E>> E choice(String field, String text, Class<E> type) {
        return InvalidValue.at(
                field,
                () -> Arrays.stream(type.getEnumConstants())
                        .filter(constant -> constant.name().replace("_", "").equalsIgnoreCase(text))
                        .findFirst()
                        .orElseThrow(() -> new InvalidValue(text, "is not one of the values that it takes")));
    }

    static List<IpAddress> addresses(String field, List<String> texts) {
        return each(field, texts, IpAddress::new);
    }

    static List<Cidr> sources(String field, List<String> texts) {
        return each(field, texts, Cidr::parse);
    }

    static Audience audience(String field, List<String> texts) {
        return InvalidValue.at(field, () -> Audience.parse(texts, Cidr::parse));
    }

    static List<Server> servers(String field, List<ServerSpec> specs) {
        return each(field, specs, spec -> new Server(spec.name(), new IpAddress(spec.address())));
    }

    private static <S, T> List<T> each(String field, List<S> items, Function<S, T> parser) {
        return InvalidValue.at(
                field, () -> items.stream().map(parser).distinct().toList());
    }
}
