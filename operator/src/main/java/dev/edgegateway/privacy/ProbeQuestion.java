package dev.edgegateway.privacy;

import dev.edgegateway.model.Web;
import java.util.List;

/**
 * Asks whether one controller gives a stranger one private name or path.
 *
 * @param serverNames what the stranger may send as the SNI, where empty is none. The first that gets a handshake is used.
 */
public record ProbeQuestion(Web.Controller controller, Kind kind, List<String> serverNames, String host, String path) {
    public enum Kind {
        /** The name is public, and the path is not. */
        PATH,
        /** The same, where the name is served on the HTTP port too. */
        PLAIN_PATH,
        /** The name is private, and this controller serves it. */
        NAME,
        /** The same, behind an SNI that only {@code unknownNames: Forward} lets in. */
        FORWARDED_NAME,
        /** The name is not meant for this controller, which may serve it all the same. */
        FOREIGN_NAME
    }

    boolean isAboutPath() {
        return kind == Kind.PATH || kind == Kind.PLAIN_PATH;
    }
}
