package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The archive that holds the edgegateway command, unpacked as the README says. */
class ArchiveIT {
    private final Path folder = Folders.temporary();
    private final Path prefix = Folders.create(folder.resolve("my programs"));

    @BeforeEach
    void unpack() {
        assumeFalse("classes".equals(System.getProperty("lab.operator")), "The archive is made by mvn package");
        Command.of("tar", "-xzf", "operator/target/edgegateway-cli.tar.gz", "-C", prefix, "--strip-components=1")
                .output();
    }

    @Test
    void theLauncherWorksThroughLinksAndPassesArgumentsInputAndTheExitCodeOn() {
        Folders.write(folder.resolve("a b.tftpl"), "${1 + 1}");

        assertThat(shell("""
                        mkdir near far
                        ln -s '../my programs/bin/edgegateway' near/first
                        ln -s "$PWD/near/first" far/second
                        far/second template 'a b.tftpl'
                        printf '${1 + 2}' | edgegateway template -
                        edgegateway no-such-command 2>/dev/null || echo " $?"
                        edgegateway --version
                        """).output()).matches("23 2\nedgegateway \\d+\\.\\d+\\.\\d+\\S*\n");
    }

    @Test
    void theFirstCommandHasAnArchiveOfClassesMadeAndADamagedOneDoesNoHarm() {
        String render = "edgegateway render -f 'my programs/lib/edgegateway/sample.yaml'";
        String expected = shell(render).output();
        Wait.until("the archive", () -> shell("ls edgegateway/classes/*.jsa").succeeded());
        assertThat(shell(render).output()).isEqualTo(expected);

        shell(
                        "for file in edgegateway/classes/*.jsa; do chmod u+w $file; dd if=/dev/zero of=$file bs=1M seek=1 count=2 conv=notrunc; done")
                .output();
        assertThat(shell(render).output()).isEqualTo(expected);
    }

    @Test
    void aPipeEndsWithTheCommandThoughTheArchiveIsStillBeingMade() {
        Folders.write(folder.resolve("java"), """
                #!/bin/sh
                case $* in *ClassArchiveRun*)
                  for try in $(seq 200); do [ -e piped ] || sleep 0.1; done
                  ls piped >seen.new; mv seen.new seen
                esac
                """);

        assertThat(shell("""
                        install -D java slow/bin/java
                        JAVA_HOME=$PWD/slow edgegateway 2>&1 | cat
                        touch piped
                        until [ -e seen ]; do sleep 0.1; done
                        cat seen
                        """).output()).isEqualTo("piped\n");
    }

    @Test
    void aJavaThatIsMissingOrTooOldIsNamed() {
        assertThat(shell("JAVA_HOME=$PWD edgegateway").stderr()).contains(folder + ", which has no bin/java");

        Command.Result old = shell("""
                install -D /bin/true old/bin/java
                echo 'JAVA_VERSION="1.8.0_392"' >old/release
                JAVA_HOME=$PWD/old edgegateway
                """);
        assertThat(old.exitCode()).isEqualTo(1);
        assertThat(old.stderr()).contains("is Java 8", "Java 17 or later");
    }

    @Test
    void bashCompletesCommandsAndTheirOptions() {
        assertThat(shell("""
                        set +e
                        source 'my programs/share/bash-completion/completions/edgegateway'
                        read -r _ _ completer _ < <(complete -p edgegateway | sed 's/ -o [a-z]*//g')
                        tab() {
                          COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE=$*
                          "$completer"
                          echo "${COMPREPLY[@]}"
                        }
                        tab edgegateway host-s
                        tab edgegateway host-setup --un
                        """).output().lines()).containsExactly("host-setup", "--undo");
    }

    private Command.Result shell(String script) {
        return Command.of("bash", "-ec", "cd \"$0\"; PATH=$1/bin:$PATH\n" + script, folder, prefix)
                .environment("XDG_CACHE_HOME", folder)
                .environment("JAVA_HOME", System.getProperty("java.home"))
                .run();
    }
}
