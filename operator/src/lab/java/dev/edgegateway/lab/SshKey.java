package dev.edgegateway.lab;

import java.nio.file.Path;
import java.util.Locale;

/** A key pair as ssh-keygen writes it. The passphrase is empty if there is none. */
public record SshKey(String privateKey, String publicKey, String passphrase) {
    public enum Type {
        ED25519,
        ECDSA,
        RSA
    }

    public static SshKey generate() {
        return generate(Type.ED25519);
    }

    public static SshKey generate(Type type) {
        return generate(type, "");
    }

    /** More options go to ssh-keygen, such as "-m", "PEM". */
    public static SshKey generate(Type type, String passphrase, String... options) {
        Path folder = Folders.temporary();
        Path file = folder.resolve("key");
        Command.of(
                        "ssh-keygen",
                        "-q",
                        "-t",
                        type.name().toLowerCase(Locale.ROOT),
                        "-N",
                        passphrase,
                        "-C",
                        "lab",
                        "-f",
                        file)
                .arguments((Object[]) options)
                .output();
        SshKey key = new SshKey(
                Folders.read(file), Folders.read(folder.resolve("key.pub")).strip(), passphrase);
        Folders.delete(folder);
        return key;
    }

    /** As ssh and the operator show it: SHA256:... */
    public String fingerprint() {
        return Command.of("ssh-keygen", "-l", "-f", "-")
                .input(publicKey)
                .output()
                .split(" ")[1];
    }

    /** Writes the private key with the mode that ssh and sshd insist on. */
    public Path writeTo(Path file) {
        Folders.write(file, privateKey);
        Command.of("chmod", "600", file).output();
        return file;
    }
}
