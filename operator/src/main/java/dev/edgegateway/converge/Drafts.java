package dev.edgegateway.converge;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.UdpForward;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.Rendering;
import dev.edgegateway.render.ServerPools;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last config and release that were worked out. Most decisions need the same again, or nearly the same. */
record Drafts(@Nullable Rendered rendered, @Nullable Release release) {
    static final Drafts NONE = new Drafts(null, null);

    record Rendered(EdgeConfig config, HostFacts facts, Rendering rendering, Optional<Notice> unusedFields) {
        static Rendered of(EdgeConfig config, HostFacts facts) {
            Rendering rendering = Rendering.of(config, facts);
            return new Rendered(
                    config,
                    facts,
                    rendering,
                    rendering.file().toOptional().flatMap(file -> ServerPools.unused(config, file)));
        }
    }

    Optional<Notice> unusedFields() {
        return Optional.ofNullable(rendered).flatMap(Rendered::unusedFields);
    }

    Drafts rendering(EdgeConfig config, HostFacts facts) {
        return rendered != null
                        && rendered.config().equals(config)
                        && rendered.facts().equals(facts)
                ? this
                : new Drafts(Rendered.of(config, facts), release);
    }

    Drafts releasing(ConfigFile config, Names names, Denials denials, List<UdpForward> forwards) {
        Release next = release == null ? NameFiles.release(config, names) : edited(release, config, names);
        return new Drafts(rendered, DeniedMap.into(next, denials).withForwards(forwards));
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
