package dev.edgegateway.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys from the real ssh-keygen and openssl, tried on a real sshd. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class PrivateKeysIT {
    private static final String ADDRESS = "127.0.0.1";
    private static final String PASSPHRASE = "sésame ouvre-toi";
    /** In octal, so that the script does not depend on the locale. */
    private static final String PASSPHRASE_IN_P = "P=$(printf 's\\303\\251same ouvre-toi'); export P\n";

    private static final String FUNCTIONS = PASSPHRASE_IN_P + """
            rewrite() { from=$1; shift; cp "$from" key; ssh-keygen -q -p -P '' -a 1 -f key "$@" >/dev/null; }
            rm -f key key.pub
            """;

    // Before 9.6, ssh-keygen cannot read an ed25519 key of openssl's, so its public half is put together here.
    private final Sshd sshd = new Sshd("""
            ssh-keygen -q -t ed25519 -N '' -f host_key
            echo "[127.0.0.1]:$PORT $(cat host_key.pub)" >known_hosts
            ssh-keygen -q -t ed25519 -N '' -f ed25519
            ssh-keygen -q -t rsa -b 2048 -m PEM -N '' -f rsa
            for bits in 256 384 521; do ssh-keygen -q -t ecdsa -b $bits -m PEM -N '' -f p$bits; done
            openssl genpkey -algorithm ed25519 -out pkcs8
            echo "ssh-ed25519 $({ printf '\\0\\0\\0\\13ssh-ed25519\\0\\0\\0\\40'
                openssl pkey -in pkcs8 -pubout -outform DER | tail -c 32; } | base64 -w0)" >pkcs8.pub
            """);

    PrivateKeysIT() {
        sshd.shell("cat ed25519.pub rsa.pub p*.pub >authorized_keys");
    }

    @AfterAll
    void stop() {
        sshd.close();
    }

    /** Scripts that write the file {@code key}, with the passphrase P if they name it. */
    static List<String> forms() {
        List<String> forms = new ArrayList<>();
        for (String type : List.of("ed25519", "rsa", "p256", "p384", "p521")) {
            for (String format : type.equals("ed25519") ? List.of("RFC4716") : List.of("RFC4716", "PEM", "PKCS8")) {
                forms.add("rewrite " + type + " -m " + format + " -N ''");
                forms.add("rewrite " + type + " -m " + format + " -N \"$P\"");
            }
        }
        for (String cipher : List.of(
                "3des-cbc", "aes128-cbc", "aes192-ctr", "aes256-gcm@openssh.com", "chacha20-poly1305@openssh.com")) {
            forms.add("rewrite ed25519 -Z " + cipher + " -N \"$P\"");
        }
        for (String type : List.of("rsa", "p256")) {
            for (String cipher : List.of("-aes192", "-aes256", "-des3")) {
                forms.add("openssl pkey -in " + type + " " + cipher + " -passout env:P -out key");
                forms.add("openssl pkey -in " + type + " " + cipher + " -passout env:P -traditional -out key");
            }
        }
        for (String option : List.of("-param_enc explicit", "-no_public", "-conv_form compressed")) {
            forms.add("openssl ec -in p256 " + option + " -out key");
            forms.add("openssl ec -in p521 " + option + " -aes128 -passout env:P -out key");
            forms.add("openssl ec -in p384 " + option + " | openssl pkcs8 -topk8 -nocrypt -out key");
        }
        forms.addAll(List.of(
                "openssl pkcs8 -topk8 -in rsa -v2 aes128 -v2prf hmacWithSHA1 -passout env:P -out key",
                "openssl pkcs8 -topk8 -in rsa -v2 aes256 -v2prf hmacWithSHA512 -passout env:P -out key",
                "{ openssl ecparam -name prime256v1; cat p256; } >key",
                "{ printf 'Bag Attributes\\n    localKeyID: 01\\n'; openssl pkey -in rsa; } >key",
                "openssl pkey -in p256 -text -out key",
                "openssl rsa -in rsa -text -out key",
                "{ openssl req -x509 -key rsa -subj /CN=a; cat rsa; } >key",
                "sed 's/$/\\r/' rsa >key",
                "{ head -1 ed25519; sed '1d;$d' ed25519 | tr -d '\\n'; echo; tail -1 ed25519; } >key"));
        return forms;
    }

    @ParameterizedTest
    @MethodSource("forms")
    void whatOpenSshLogsInWithWeDoToo(String form) {
        String passphrase = make(form);

        assertThat(sshd.admitsOpenSsh(ADDRESS, "key", passphrase)).as("ssh").isTrue();
        assertThat(login(passphrase)).isEqualTo(Sshd.LOGGED_IN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            cp pkcs8 key
            openssl pkey -in pkcs8 -aes256 -passout env:P -out key
            sed 's/^/    /' ed25519 >key
            head -c -1 ed25519 >key
            openssl pkcs8 -topk8 -in rsa -v1 PBE-SHA1-3DES -passout env:P -out key
            cat ed25519.pub ed25519 >key
            """)
    void weAlsoTakeWhatOnlyANewerOpenSshOrNoneDoes(String form) {
        assertThat(login(make(form))).isEqualTo(Sshd.LOGGED_IN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            base64 ed25519 >key                                     ;       ; in base64 twice
            base64 -w0 rsa | base64 -w0 >key                        ;       ; in base64 twice
            tr -d '\\n' <ed25519 >key                               ;       ; lost its line breaks
            tr '\\n' ' ' <rsa >key                                  ;       ; lost its line breaks
            sed 's/$/\\\\n/' p256 | tr -d '\\n' >key                ;       ; lost its line breaks
            rewrite ed25519 -N "$P"                                 ;       ; under the key passphrase
            rewrite rsa -m PEM -N "$P"                              ;       ; under the key passphrase
            rewrite p256 -m PKCS8 -N "$P"                           ;       ; under the key passphrase
            rewrite ed25519 -N "$P"                                 ; other ; passphrase is wrong
            rewrite p256 -m PEM -N "$P"                             ; other ; passphrase is wrong
            rewrite rsa -m PKCS8 -N "$P"                            ; other ; passphrase is wrong
            head -3 ed25519 >key                                    ;       ; cut short
            sed 3d ed25519 >key                                     ; other ; damaged
            sed 3d rsa >key                                         ;       ; damaged
            rewrite ed25519 -N "$P" && sed -i 6d key                ; other ; damaged
            sed 3d p256 >key                                        ;       ; damaged
            rewrite rsa -m PKCS8 -N "$P" && sed -i 9d key           ; other ; damaged
            openssl pkey -in rsa -aria128 -passout env:P -out key   ; other ; ssh-keygen -p
            openssl rsa -in rsa -traditional -aria128 -passout env:P -out key ; other ; ssh-keygen -p
            sed '1d' ed25519 >key                                   ;       ; no line -----BEGIN
            echo /root/.ssh/id_ed25519 >key                         ;       ; no line -----BEGIN
            cp ed25519.pub key                                      ;       ; a public key
            ssh-keygen -e -f rsa.pub >key                           ;       ; a public key
            openssl pkey -in pkcs8 -pubout -out key                 ;       ; a public key
            openssl genpkey -algorithm ed448 -out key               ;       ; of a type that cannot be used
            openssl ecparam -name secp256k1 -genkey -out key        ;       ; of a type that cannot be used
            openssl dsaparam -genkey -out key 1024                  ;       ; of a type that cannot be used
            """)
    void eachFaultOfAKeyHasItsOwnMessage(String form, String passphrase, String cause) {
        make(form);
        String given = passphrase == null ? "" : passphrase;

        assertThat(sshd.admitsOpenSsh(ADDRESS, "key", given)).as("ssh").isFalse();
        String message = login(given);
        assertThat(message).startsWith("SecretInvalid: Secret ssh ").contains(cause);
        assertThat(List.of("base64", "line breaks", "under the key", "is wrong", "damaged", "public key"))
                .filteredOn(message::contains)
                .hasSizeLessThanOrEqualTo(1);
    }

    @Test
    void aKeyUnderScryptIsRefusedWithAdviceThatWorks() {
        String passphrase = make("openssl pkcs8 -topk8 -in rsa -scrypt -passout env:P -out key");
        assertThat(login(passphrase)).contains("ssh-keygen -p -f FILE");

        sshd.shell(PASSPHRASE_IN_P + "ssh-keygen -p -f key -P \"$P\" -N ''");
        assertThat(login("")).isEqualTo(Sshd.LOGGED_IN);
    }

    @Test
    void aKeyOfEndlesslyNestedValuesIsDamaged() {
        make(
                "{ echo '-----BEGIN PRIVATE KEY-----'; yes MIAwgDCA | head -20000; echo '-----END PRIVATE KEY-----'; } >key");

        assertThat(login("")).contains("damaged");
    }

    @Test
    void aMisspeltKeyOfTheSecretIsNamedBesideTheOneThatIsWanted() {
        make("rewrite ed25519 -N \"$P\"");
        String key = sshd.read("ed25519");
        String hosts = sshd.read("known_hosts");

        assertThat(sshd.login(ADDRESS, Map.of("ssh-privatekey", key, "known-hosts", hosts)))
                .contains("has no known_hosts", "\"known-hosts\"")
                .doesNotContain("ssh-keyscan");
        assertThat(sshd.login(ADDRESS, Map.of("ssh-privatekey", key, "type", "git")))
                .contains("has no known_hosts", "\"type\"", "ssh-keyscan");
        assertThat(sshd.login(ADDRESS, Map.of("id_ed25519", key, "known_hosts", hosts)))
                .contains("has no ssh-privatekey", "\"id_ed25519\"");
        assertThat(sshd.login(
                        ADDRESS,
                        Map.of("ssh-privatekey", sshd.read("key"), "known_hosts", hosts, "password", PASSPHRASE)))
                .contains("under the key passphrase", "\"password\"")
                .doesNotContain(PASSPHRASE);
    }

    @Test
    void aRefusedKeyIsNotAdvisedForRootOnAHostThatWasSetUpWithoutIt() {
        Map<String, String> secret =
                Map.of("ssh-privatekey", sshd.read("client"), "known_hosts", sshd.read("known_hosts"));
        String fingerprint = sshd.shell("ssh-keygen -lf client.pub").split(" ")[1];

        assertThat(sshd.login("root", ADDRESS, secret))
                .startsWith("AuthenticationFailed")
                .containsSubsequence(fingerprint, "host-setup", "user: edgegateway", "Otherwise", "authorized_keys");
        assertThat(sshd.login("edgegateway", ADDRESS, secret))
                .contains("host-setup")
                .doesNotContain("user: edgegateway", "root");
        assertThat(sshd.login("deploy", ADDRESS, secret))
                .contains("authorized_keys")
                .doesNotContain("host-setup");
    }

    /** Gives the key's passphrase. */
    private String make(String form) {
        sshd.shell(FUNCTIONS + form);
        return form.contains("$P") || form.contains("env:P") ? PASSPHRASE : "";
    }

    private String login(String passphrase) {
        return sshd.login(
                ADDRESS,
                Map.of(
                        "ssh-privatekey", sshd.read("key"),
                        "known_hosts", sshd.read("known_hosts"),
                        "passphrase", passphrase));
    }
}
