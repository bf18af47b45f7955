package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Part;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.render.Resources;
import java.util.stream.Stream;

/** The Perl program, and the script edgegateway-host that runs its stored copy. */
public final class HostProgram {
    private static final String PACKAGES = """
            Failure Wait Command Files Transaction Host Lock Layout Release State History
            RuntimeApi Maps Sessions Audiences Denials Process Master ConfigCheck Sockets Ports Connections Udp
            Networks Observe Recheck Fence Apply NamesAhead OldWorkers Repair Debian Original Wire Server
            Top Changes Rollback CommandLine""";

    /** Each package stands in a block of its own, which keeps its constants private. */
    static final String PERL = source("main.pl")
            .replace(
                    "# PACKAGES\n",
                    Stream.of(PACKAGES.split("\\s+"))
                            .map(name -> "{\n" + source(name + ".pm") + "}\n")
                            .collect(joining("\n")))
            .replace("LINKED_FILES", String.join(" ", Part.linkedFiles()))
            .replace("RELEASE_FILES", String.join(" ", Part.allFiles()));

    static final String PERL_SHA256 = Sha256.of(PERL);
    /**
     * This command reads the program from stdin, with none of the login's settings for Perl. No user's text is ever part of a shell
     * command.
     */
    public static final String START =
            "/usr/bin/env -u PERL5OPT -u PERL5LIB -u PERLLIB -u PERLIO -u PERL_UNICODE -u PERL_SIGNALS"
                    + " LC_ALL=C PATH=/usr/local/bin:/usr/bin:/bin perl -e 'read STDIN, $p, "
                    + PERL.getBytes(UTF_8).length + "; eval $p; die $@'";

    static final String HOST_COMMAND = Resources.text(HostProgram.class, "/dev/edgegateway/host/edgegateway-host.sh");

    private HostProgram() {}

    private static String source(String file) {
        return Resources.text(HostProgram.class, "/dev/edgegateway/host/program/" + file);
    }
}
