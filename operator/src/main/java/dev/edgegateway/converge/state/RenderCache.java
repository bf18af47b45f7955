package dev.edgegateway.converge.state;

import dev.edgegateway.converge.HostRendering;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last config and release that were worked out. Most decisions need the same again, or nearly the same. */
public record RenderCache(HostRendering forHost, @Nullable Release release) {
    public static final RenderCache NONE = new RenderCache(HostRendering.NONE, null);

    public RenderCache with(HostRendering next) {
        return new RenderCache(next, release);
    }

    public RenderCache releasing(ConfigFile config, Names names, Denials denials, List<KernelForward> forwards) {
        Release next = release == null ? NameFiles.release(config, names) : edited(release, config, names);
        return new RenderCache(forHost, DeniedMap.into(next, denials).withForwards(forwards));
    }

    /** Writing 10,000 names anew takes longer than shipping one. */
    private static Release edited(Release before, ConfigFile config, Names names) {
        MapChanges changes = MapChanges.between(before.names(), names);
        if (!changes.areFew()) {
            return NameFiles.release(config, names);
        }
        Release.File map = before.file(Release.MAP);
        if (!changes.isEmpty()) {
            map = Release.File.of(NameFiles.edit(map.text(), changes.lines()));
        }
        boolean onlyTheMap = config.equals(before.config())
                && (changes.isEmpty() || !config.lists().contains(Release.ALLOW_LIST));
        return onlyTheMap ? before.withNames(names, map) : NameFiles.release(config, names, map);
    }
}
