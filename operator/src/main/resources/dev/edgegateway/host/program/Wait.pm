# Waiting for something that can only be polled.
package Wait;

# Returns whether the condition came true in time. The pauses grow from 1 ms to 50 ms.
sub up_to ($seconds, $condition) {
    my ($end, $pause) = (time + $seconds, 0.001);
    until ($condition->()) {
        return 0 if time > $end;
        IO::Select->select(undef, undef, undef, $pause);
        $pause *= 1.1 if $pause < 0.05;
    }
    return 1;
}
