package dev.edgegateway.converge;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.UdpForward;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.Rendering;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last config and release that were worked out. Most decisions need the same again, or nearly the same. */
record Drafts(@Nullable Rendered rendered, @Nullable Release release) {
    static final Drafts NONE = new Drafts(null, null);

    record Rendered(EdgeConfig config, HostFacts facts, Rendering rendering) {}

    Drafts rendering(EdgeConfig config, HostFacts facts) {
        return rendered != null
                        && rendered.config().equals(config)
                        && rendered.facts().equals(facts)
                ? this
                : new Drafts(new Rendered(config, facts, Rendering.of(config, facts)), release);
    }

    Drafts releasing(ConfigFile config, Names names, List<UdpForward> forwards) {
        Release next = release == null ? NameFiles.release(config, names) : edited(release, config, names);
        return new Drafts(rendered, next.withForwards(forwards));
    }

    /** Writing 10,000 names anew takes longer than shipping one. */
    private static Release edited(Release before, ConfigFile config, Names names) {
        MapChanges changes = MapChanges.between(before.names(), names);
        Release.File map = before.file(Release.MAP);
        if (changes.isEmpty()) {
            return config.equals(before.config())
                    ? new Release(config, names, before.files())
                    : NameFiles.release(config, names, map);
        }
        return changes.areFew()
                ? NameFiles.release(
                        config,
                        names,
                        Release.File.of(NameFiles.edit(map.text(), changes.written(), changes.removed())))
                : NameFiles.release(config, names);
    }
}
