# "edgegateway-host top" shows what clients ask for, from the tables in which the built-in template has HAProxy count it.
package Top;

my $ROWS = 15;

sub print_table ($host, $table, $heading, $unit) {
    my $reply = $host->{api}->ask("show table local/$table");
    $reply =~ /^# table:/
        or Failure::raise(error => "HAProxy has no table local/$table. The built-in template has it while http or https is on.");
    my @rows;
    while ($reply =~ /^\S+ key=(\S+) .* conn_cnt=(\d+) conn_rate\(\d+\)=(\d+)/mg) {
        push @rows, {key => $1, total => $2, lately => $3};
    }
    @rows = sort { $b->{lately} <=> $a->{lately} || $b->{total} <=> $a->{total} || $a->{key} cmp $b->{key} } @rows;
    my $format = "%9s  %11s  %s\n";
    printf $format, 'LAST HOUR', $unit, $heading;
    printf $format, @{$_}{qw(lately total)}, CommandLine::printable($_->{key}) for splice @rows, 0, $ROWS;
    printf $format, '', '', 'and ' . @rows . ' more' if @rows;
    return;
}

sub run ($host) {
    $host->{api}->info->{Pid} or Failure::raise(error => 'HAProxy does not answer on its runtime socket');
    print_table($host, admitted => 'ADMITTED ENTRY', 'CONNECTIONS');
    print "\n";
    print_table($host, refused => 'REFUSED NAME', 'REFUSALS');
    return;
}
