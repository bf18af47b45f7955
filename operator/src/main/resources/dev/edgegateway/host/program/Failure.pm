# Failures that are expected. Each has a kind, for which the operator and edgegateway-host have words and advice.
package Failure;

sub raise ($kind, $detail = '') {
    die {failure => $kind, detail => $detail // ''};
}

# Any other error, such as a bug in this program, gets the kind "error".
sub from ($error) {
    return ref $error ? $error : {failure => 'error', detail => "$error"};
}
