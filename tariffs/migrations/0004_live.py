from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('tariffs', '0003_closing'),
    ]

    operations = [
        migrations.AddField(
            model_name='coop',
            name='has_no_adjustment',
            field=models.BooleanField(default=False, verbose_name='has no power cost adjustment'),
        ),
        migrations.AddField(
            model_name='coop',
            name='is_open',
            field=models.BooleanField(default=True, verbose_name='open to members'),
        ),
        migrations.AddField(
            model_name='coop',
            name='rates_confirmed_on',
            field=models.DateField(blank=True, null=True, verbose_name='rates confirmed on'),
        ),
    ]
