package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Part;
import java.util.List;

/**
 * A kind of action whose failures are counted together, and which has its own wait before the next try.
 *
 * @param subject the one config or the servers that are meant, and otherwise empty
 */
public record Task(String name, String subject) {
    public static final Task LOG_IN = new Task("log in", "");
    public static final Task LOOK = new Task("look", "");
    public static final Task READ = new Task("read", "");
    public static final Task CLAIM = new Task("claim", "");
    public static final Task INSTALL = new Task("install", "");
    public static final Task INTEGRATE = new Task("integrate", "");
    public static final Task FORWARD = new Task("forward", "");
    public static final Task TRIM = new Task("trim", "");
    public static final Task KEEP = new Task("keep", "");
    public static final Task RESTORE = new Task("restore", "");

    public static Task ship(Part part) {
        return new Task("ship " + part, "");
    }

    /** The task of having HAProxy accept one config. Its failures do not delay a different config. */
    public static Task accept(ConfigFile config) {
        return new Task("accept", config.hash());
    }

    /** A Node that keeps failing its check delays no other, since each list of servers has a pace of its own. */
    public static Task recheck(List<Bind> servers) {
        return new Task("recheck", servers.toString());
    }

    public boolean isRecheck() {
        return name.equals("recheck");
    }

    public static Task repair(Action.Remedy remedy) {
        return new Task("repair " + remedy, "");
    }
}
