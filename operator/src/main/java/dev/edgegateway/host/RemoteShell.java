package dev.edgegateway.host;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Runs a command on another machine. */
public interface RemoteShell {
    /** Logs in and starts the command. It returns within a deadline of its own. */
    Result<Program> start(HostTarget target, Credentials credentials, String command);

    interface Program extends AutoCloseable {
        OutputStream stdin();

        InputStream stdout();

        /** The end of what it has printed to stderr. */
        String stderr();

        /** Starts another command on the same login. Any thread may call it. Closing that command ends it alone. */
        Program startBeside(String command) throws IOException;

        /** Drops the connection without waiting for the other side, and so ends any read or write. */
        @Override
        void close();
    }
}
