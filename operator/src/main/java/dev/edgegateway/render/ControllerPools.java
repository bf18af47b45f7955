package dev.edgegateway.render;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.Web;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The pools of the controllers that a spec names, and whether a config chooses between them. */
final class ControllerPools {
    private ControllerPools() {}

    /** A controller that is also the default one has a pool too, so that status and {@code push} find it by its name. */
    static List<Pool> of(EdgeConfig config) {
        Web web = config.web();
        List<Server> workers = config.pools().workers();
        return web.isOff()
                ? List.of()
                : Stream.concat(
                                web.standard().aliases().stream()
                                        .map(alias -> new Pool(
                                                Pool.nameOf(alias),
                                                workers,
                                                web.standard().ports())),
                                web.controllers().stream()
                                        .skip(1)
                                        .map(other -> new Pool(Pool.nameOf(other.name()), workers, other.ports())))
                        .toList();
    }

    /** The backends of controllers that no rule of the config chooses, so that their names would reach another. */
    static List<String> ignoredBy(ConfigText text, EdgeConfig config) {
        Web web = config.web();
        List<String> choices = text.sections().stream()
                .flatMap(section -> section.lines().stream())
                .filter(line -> line.is("use_backend"))
                .map(line -> line.valueOf("use_backend"))
                .toList();
        boolean byEntry = choices.stream().anyMatch(choice -> choice.contains("field(2,/)"));
        return web.controllers().stream()
                .skip(1)
                .flatMap(other -> Stream.of(
                        web.http() == null ? null : other.name() + "_http",
                        web.https() == null ? null : other.name() + "_https"))
                .filter(Objects::nonNull)
                .filter(backend ->
                        !choices.contains(backend) && !(byEntry && text.words().anyMatch(backend::equals)))
                .toList();
    }
}
