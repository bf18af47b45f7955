package dev.edgegateway.converge.state;

import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.UdpForward;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.Rendering;
import dev.edgegateway.render.ServerPools;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last config and release that were worked out. Most decisions need the same again, or nearly the same. */
public record RenderCache(
        @Nullable Rendered rendered,
        Map<ExposedService, Problem> refused,
        @Nullable Release release) {
    public static final RenderCache NONE = new RenderCache(null, Map.of(), null);

    public record Rendered(EdgeConfig config, HostFacts facts, Rendering rendering, Optional<Notice> unusedFields) {
        static Rendered of(EdgeConfig config, HostFacts facts) {
            Rendering rendering = Rendering.of(config, facts);
            return new Rendered(
                    config,
                    facts,
                    rendering,
                    rendering.file().toOptional().flatMap(file -> ServerPools.unused(config, file)));
        }
    }

    public Optional<Notice> unusedFields() {
        return Optional.ofNullable(rendered).flatMap(Rendered::unusedFields);
    }

    public RenderCache rendering(EdgeConfig config, HostFacts facts) {
        return rendered != null
                        && rendered.config().equals(config)
                        && rendered.facts().equals(facts)
                ? this
                : new RenderCache(Rendered.of(config, facts), refused, release);
    }

    /** @param services those of the plan that the host cannot serve */
    public RenderCache refusing(Map<ExposedService, Problem> services) {
        return new RenderCache(rendered, services, release);
    }

    public RenderCache releasing(ConfigFile config, Names names, Denials denials, List<UdpForward> forwards) {
        Release next = release == null ? NameFiles.release(config, names) : edited(release, config, names);
        return new RenderCache(rendered, refused, DeniedMap.into(next, denials).withForwards(forwards));
    }

    /** Writing 10,000 names anew takes longer than shipping one. */
    private static Release edited(Release before, ConfigFile config, Names names) {
        MapChanges changes = MapChanges.between(before.names(), names);
        if (!changes.areFew()) {
            return NameFiles.release(config, names);
        }
        Release.File map = before.file(Release.MAP);
        if (!changes.isEmpty()) {
            map = Release.File.of(NameFiles.edit(map.text(), changes.written(), changes.removed()));
        }
        boolean onlyTheMap = config.equals(before.config())
                && (changes.isEmpty() || !config.lists().contains(Release.ALLOW_LIST));
        return onlyTheMap ? before.withNames(names, map) : NameFiles.release(config, names, map);
    }
}
