package dev.edgegateway.ssh;

import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;

/** Why a private key that looks like one cannot be used. */
enum KeyFault {
    DAMAGED("is cut short or damaged"),
    WRONG_PASSPHRASE("cannot be decrypted: the passphrase is wrong"),
    UNKNOWN_CIPHER("is encrypted in a way that cannot be read here. Rewrite it with ssh-keygen -p -f FILE"),
    UNKNOWN_TYPE("is of a type that cannot be used. Give an ed25519, ECDSA or RSA key that needs no hardware token");

    private final String text;

    KeyFault(String text) {
        this.text = text;
    }

    <T> Result<T> result() {
        return Result.failed(Reason.SECRET_INVALID, "has an ssh-privatekey that " + text);
    }
}
