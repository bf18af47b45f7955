
# edgegateway-host top: what clients ask for, from the tables in which the built-in template has HAProxy count it.

my $TOP_ROWS = 15;

# Strangers chose some of this text, and it goes to a terminal.
sub printable { return shift =~ s/[^\t\n -~]/?/gr }

sub print_counts {
    my ($table, $heading, $unit) = @_;
    my $reply = ask("show table local/$table");
    $reply =~ /^# table:/ or fail(error => "HAProxy has no table local/$table. The built-in template has it while http or https is on.");
    my @rows;
    while ($reply =~ /^\S+ key=(\S+) .* conn_cnt=(\d+) conn_rate\(\d+\)=(\d+)/mg) {
        push @rows, {key => $1, total => $2, lately => $3};
    }
    @rows = sort { $b->{lately} <=> $a->{lately} || $b->{total} <=> $a->{total} || $a->{key} cmp $b->{key} } @rows;
    my $row = "%9s  %11s  %s\n";
    printf $row, 'LAST HOUR', $unit, $heading;
    printf $row, @{$_}{qw(lately total)}, printable($_->{key}) for splice @rows, 0, $TOP_ROWS;
    printf $row, '', '', 'and ' . @rows . ' more' if @rows;
    return;
}

sub top {
    info()->{Pid} or fail(error => 'HAProxy does not answer on its runtime socket');
    print_counts(admitted => 'ADMITTED ENTRY', 'CONNECTIONS');
    print "\n";
    print_counts(refused => 'REFUSED NAME', 'REFUSALS');
    return;
}
